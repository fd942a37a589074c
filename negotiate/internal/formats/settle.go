package formats

import (
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Agreed is a format that both sides have, in both directions.
type Agreed struct {
	Encoding                  *catalog.Encoding
	SendParams, ReceiveParams fmtp.Params
	SendTimes, ReceiveTimes   Times
	SendType, ReceiveType     rtpmap.PayloadType

	// What the peer wrote, with zero for a time that it left unsaid.
	PeerParams fmtp.Params
	PeerTimes  Times
}

func (a Agreed) equal(other Agreed) bool {
	sameEncoding := a.Encoding == other.Encoding || a.Encoding.With("") == other.Encoding.With("")
	a.Encoding, a.PeerParams, a.PeerTimes = other.Encoding, other.PeerParams, other.PeerTimes // they count only by their effect
	return sameEncoding && a == other
}

// Outcome is the agreed formats of a line. It keeps its memory when it is used again.
type Outcome struct {
	All         []Agreed // in the order of the answer
	Codec, DTMF int      // the index of the codec to send with and of its events, or -1
}

// Equal reports whether the two agree on everything.
func (o *Outcome) Equal(other *Outcome) bool { return slices.EqualFunc(o.All, other.All, Agreed.equal) }

// Received returns the numbers by which we receive.
func (o *Outcome) Received() (numbers rtpmap.Set) {
	for i := range o.All {
		numbers.Add(o.All[i].ReceiveType)
	}
	return numbers
}

func first(all []Agreed, role mediatype.Role) int {
	for i := range all {
		if all[i].Encoding.Subtype.Role == role {
			return i
		}
	}
	return -1
}

// Settle works out the outcome of an exchange whose formats are paired. It treats both
// sides alike, so the peer's outcome mirrors ours.
func Settle(o *Outcome, x section.Exchange, notes *note.List) {
	context := x.Context()
	sending, receiving := timesToward(x.Theirs, x.Ours), timesToward(x.Ours, x.Theirs)
	if context.Multicast { // the offer is the group's one view
		sending = timesToward(x.Offer(), x.Answer())
		receiving = sending
	}
	o.All = o.All[:0]
	peerTimes := TimesOf(x.Theirs.Ptime, x.Theirs.MaxPtime)
	for ours, theirs := range x.Pairs {
		o.All = append(o.All, Agreed{})
		a := &o.All[len(o.All)-1]
		a.Encoding, a.SendType, a.ReceiveType, a.PeerParams, a.PeerTimes = ours.Encoding, theirs.Number, ours.Number, theirs.Params, peerTimes
		if a.settleParams(ours, theirs, context); ours.Kind != mediatype.Audio {
			continue
		}
		var fits bool
		if a.SendTimes, fits = sending.of(a.Encoding, a.SendParams); !fits {
			x.Theirs.NoteFormat(notes, theirs, note.ShortPacket, nil)
		}
		if a.ReceiveTimes = a.SendTimes; receiving != sending || a.Encoding.Subtype.FrameOf != nil {
			a.ReceiveTimes, _ = receiving.of(a.Encoding, a.ReceiveParams)
		}
	}
	o.Codec, o.DTMF = first(o.All, mediatype.RoleCodec), first(o.All, mediatype.RoleEvents)
	if o.Codec >= 0 && o.DTMF >= 0 {
		o.settleEvents(x.Theirs, notes)
	}
}

func (a *Agreed) settleParams(ours, theirs *section.Format, context mediatype.Context) {
	ourGroup := context.Multicast && context.Offerer
	if ourGroup {
		a.SendType = ours.Number
	}
	switch {
	case ours.Subtype.Rule.Settle != nil:
		a.SendParams, a.ReceiveParams = ours.Settle(ours.Params, theirs.Params, context)
	case ourGroup:
		a.SendParams, a.ReceiveParams = ours.Params, ours.Params
	default:
		a.SendParams, a.ReceiveParams = theirs.Params, ours.Params
	}
}

// settleEvents picks the events at the codec's clock rate, or else keeps the first. Events
// take the place of a codec's packets, and so keep its pace.
func (o *Outcome) settleEvents(theirs *section.Section, notes *note.List) {
	at := func(role mediatype.Role, clock uint32) int {
		return slices.IndexFunc(o.All, func(a Agreed) bool { return a.Encoding.Subtype.Role == role && a.Encoding.Clock == clock })
	}
	if fitting := at(mediatype.RoleEvents, o.All[o.Codec].Encoding.Clock); fitting >= 0 {
		o.DTMF = fitting
	} else if f := theirs.Find(o.All[o.DTMF].SendType); f != nil {
		theirs.NoteFormat(notes, f, note.EventRate, nil)
	}
	for i := range o.All {
		events, codec := &o.All[i], o.Codec
		if events.Encoding.Subtype.Role != mediatype.RoleEvents {
			continue
		}
		if i != o.DTMF {
			codec = max(at(mediatype.RoleCodec, events.Encoding.Clock), o.Codec)
		}
		events.SendTimes, events.ReceiveTimes = o.All[codec].SendTimes, o.All[codec].ReceiveTimes
	}
}
