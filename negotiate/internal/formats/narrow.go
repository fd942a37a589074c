package formats

import (
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
)

// Narrow cuts the formats that [Offerer.Offer] has listed down to the first codec in use and the
// agreed formats that serve it, each with the parameters that were agreed. It leaves a list alone
// that has no codec in use.
func (o *Offerer) Narrow() {
	if o.History.Numbers.Ours == nil || o.Multicast {
		return
	}
	var agreed []section.Format
	for was, theirs := range o.History.last().Pairs {
		f := o.Ours.Find(was.Number)
		if f == nil || !f.Is(was.Encoding) {
			continue
		}
		if !slices.ContainsFunc(agreed, func(g section.Format) bool { return g.Number == f.Number || g.IsCodec() && f.IsCodec() }) {
			agreed = append(agreed, o.asAgreed(*f, theirs))
		}
	}
	at := slices.IndexFunc(agreed, isCodec)
	if at < 0 {
		return
	}
	codec := agreed[at]
	agreed = slices.Insert(slices.Delete(agreed, at, at+1), 0, codec)
	events := slices.IndexFunc(agreed, func(f section.Format) bool { return isEvents(f) && f.Clock == codec.Clock })
	if events < 0 {
		events = slices.IndexFunc(agreed, isEvents) // the stream uses it, though at another clock rate
	}
	o.Ours.Formats = o.Ours.Formats[:0]
	for i, f := range agreed {
		if i == events || !isEvents(f) && f.Clock == codec.Clock {
			o.Ours.Formats = append(o.Ours.Formats, f)
		}
	}
	for tier := 1; tier < catalog.Tiers; tier++ {
		left := slices.Clone(o.Ours.Formats)
		o.Ours.Formats = slices.DeleteFunc(o.Ours.Formats, func(f section.Format) bool { return f.Subtype.Tier() == tier && !HasTargets(left, &f) })
	}
	moveCompanionsBack(o.Ours.Formats)
	o.Supported.statePacketTimes(o.Ours)
}

func isCodec(f section.Format) bool  { return f.IsCodec() }
func isEvents(f section.Format) bool { return f.Subtype.Role == mediatype.RoleEvents }

// asAgreed narrows a format of our offer as if it answered the peer's.
func (o *Offerer) asAgreed(f section.Format, theirs *section.Format) section.Format {
	if f.Subtype.Rule.Answer == nil || f.Subtype.IsDependent() {
		return f
	}
	context := section.Exchange{Ours: o.Ours}.Context()
	context.PeerSends, context.PeerReceives = true, true
	if params, err := f.Answer(theirs.Params, f.Params, context); err == nil && scan.IsText(string(params)) {
		f.Params = params
	}
	return f
}

// OfferedPtime returns the packet time that a format of our offer asks for.
func OfferedPtime(ours *section.Section, f *section.Format) time.Duration {
	times, _ := statedTimes{wish: ours.Ptime, bound: ours.MaxPtime}.of(f.Encoding, f.Params)
	ptime, _ := times.Durations()
	return ptime
}
