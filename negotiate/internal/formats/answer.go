package formats

import (
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/numbers"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// History is what a stream that goes on brings from its last exchange. The zero value
// is that of a new stream.
type History struct {
	Numbers numbers.Table
	Offerer bool     // we made the last offer
	InUse   []Agreed // what was settled then
}

func (h *History) last() section.Exchange {
	return section.Exchange{Ours: h.Numbers.Ours, Theirs: h.Numbers.Theirs, Offerer: h.Offerer}
}

// Renumbering is the number under which we answered a format, and the one that it was
// offered with. The two texts do not always tell which belong together.
type Renumbering = [2]rtpmap.PayloadType

// Answerer chooses the formats of our answer to one RTP line.
type Answerer struct {
	section.Exchange
	Supported *Supported
	History   History
	Salvage   bool // a faulty parameter need not cost its format
	// BesideCodec is set where another line carries a codec, so that this one may have
	// DTMF alone (RFC 4317 §2.4).
	BesideCodec bool
	// Passing is set where we answer for another side. The answer then has all that may pass, with
	// the offer's own parameters and numbers, for [Answerer.Restate] to go on from.
	Passing bool
	Notes   *note.List
}

// Answer fills in the formats and packet times of our section, whose direction must be
// set, and reports whether they are enough for a stream.
func (a *Answerer) Answer() (renumbered []Renumbering, ok bool) {
	ours, context := a.Ours, a.Context()
	context.LocalOrder = a.Supported.LocalOrder && !a.Passing
	var ranks [rtpmap.MaxPayloadType + 1]uint16 // of the format of ours that answers each number
	for i := range a.Theirs.Formats {
		offered := &a.Theirs.Formats[i]
		if rank, params, ok := a.match(offered, context); ok {
			ranks[offered.Number] = uint16(rank)
			a.add(offered, params, &ranks)
		}
	}
	if context.LocalOrder {
		slices.SortStableFunc(ours.Formats, func(f, g section.Format) int { return int(ranks[f.Number]) - int(ranks[g.Number]) })
	}
	if a.Supported.HasCodec {
		if ours.FirstCodec() != nil {
			a.keepCodecsAndCompanions()
		} else if !a.BesideCodec || !a.Theirs.HasOnlyEvents() {
			return nil, false
		}
	}
	if group := a.History.Numbers.Group; group != nil { // a codec is worth a number of our own
		a.discard(note.BundleClash, func(f *section.Format) bool { return !f.IsCodec() && !group.Allows(f.Number, f.Encoding, f.Params) })
	}
	a.keepDependents()
	moveCompanionsBack(ours.Formats)
	if !context.Multicast && !a.Passing && !a.History.Numbers.IsEmpty() {
		renumbered = a.renumber()
	}
	a.Supported.statePacketTimes(ours)
	return renumbered, len(ours.Formats) > 0
}

// match finds the first format of ours whose rule lets it answer an offered one.
func (a *Answerer) match(offered *section.Format, context mediatype.Context) (rank int, params fmtp.Params, ok bool) {
	if offered.Name == "" {
		a.Theirs.NoteFormat(a.Notes, offered, note.UndefinedFormat, nil)
		return 0, "", false
	}
	var refusal error
	all, subtype, hasSubtype := a.Supported.all, offered.Subtype, false
	for rank := range all {
		f := &all[rank]
		if f.Subtype != subtype {
			continue
		}
		if hasSubtype = true; !f.resembles(offered.Encoding) || f.fallback && !a.Passing && !a.isInUse(f.Encoding) {
			continue
		}
		if refusal == nil && !a.Theirs.Clean(offered, a.Salvage, a.Notes) {
			return 0, "", false
		}
		answer := (*local).answer
		if a.Passing {
			answer = (*local).pass
		}
		params, err := answer(f, offered.Encoding, offered.Params, context)
		switch {
		case err == nil && a.Declared:
			return rank, offered.Params, true
		case err == nil:
			return rank, params, true
		case refusal == nil:
			refusal = err
		}
	}
	switch {
	case refusal != nil:
		a.Theirs.NoteFormat(a.Notes, offered, note.IncompatibleFormat, refusal)
	case hasSubtype && offered.Subtype.Registered && !a.Theirs.Clean(offered, a.Salvage, a.Notes):
		// A clock rate that the subtype forbids says more than "not configured".
	default:
		a.Theirs.NoteFormat(a.Notes, offered, note.UnsupportedFormat, nil)
	}
	return 0, "", false
}

// isInUse reports whether the stream carries the encoding now. A fallback that the peer
// took from our offer must survive the peer's next offer.
func (a *Answerer) isInUse(e *catalog.Encoding) bool {
	return slices.ContainsFunc(a.History.InUse, func(agreed Agreed) bool { return agreed.Encoding.Is(e) })
}

func (a *Answerer) add(offered *section.Format, params fmtp.Params, ranks *[rtpmap.MaxPayloadType + 1]uint16) {
	rank := ranks[offered.Number]
	for i := range a.Ours.Formats {
		f := &a.Ours.Formats[i]
		if ranks[f.Number] == rank && f.Clock == offered.Clock && f.Channels == offered.Channels && (f.Params == params || f.Subtype.IsCompanion()) {
			a.Theirs.NoteFormat(a.Notes, offered, note.DuplicateFormat, nil)
			return
		}
	}
	e := a.Supported.all[rank].Encoding
	if e.Clock != offered.Clock || e.Channels != offered.Channels {
		e = offered.Encoding
	}
	f := a.Ours.AddFormat(offered.Number)
	f.Encoding, f.Params, f.Offered = e, params, offered
}

// discard takes the formats that a test picks out of our answer. The test sees all of them.
func (a *Answerer) discard(why note.Code, picks func(*section.Format) bool) {
	var gone rtpmap.Set
	for i := range a.Ours.Formats {
		if f := &a.Ours.Formats[i]; picks(f) {
			gone.Add(f.Number)
			a.Theirs.NoteFormat(a.Notes, f.Offered, why, nil)
		}
	}
	a.Ours.Formats = without(a.Ours.Formats, gone)
}

func without(formats []section.Format, gone rtpmap.Set) []section.Format {
	if gone == (rtpmap.Set{}) {
		return formats
	}
	return slices.DeleteFunc(formats, func(f section.Format) bool { return gone.Contains(f.Number) })
}

// keepDependents keeps the formats that refer to others only where those are answered too.
func (a *Answerer) keepDependents() {
	for tier := 1; tier < catalog.Tiers && a.Supported.hasDependents; tier++ {
		a.discard(note.OrphanedFormat, func(f *section.Format) bool { return f.Subtype.Tier() == tier && !HasTargets(a.Ours.Formats, f) })
	}
}

// keepCodecsAndCompanions keeps one codec if that is configured, and the companions that serve an
// answered codec.
func (a *Answerer) keepCodecsAndCompanions() {
	if first := a.Ours.FirstCodec(); a.Supported.SingleCodec && !a.Passing {
		a.discard(note.SingleCodec, func(f *section.Format) bool { return f.IsCodec() && f != first })
	}
	events := eventsToKeep(a.Ours.Formats)
	a.discard(note.OrphanedFormat, func(f *section.Format) bool { return isStray(a.Ours.Formats, f, events) })
}

// eventsToKeep returns DTMF at the clock rate of a codec, or else the first at any: real phones
// pair Opus with events at 8000.
func eventsToKeep(formats []section.Format) (events *section.Format) {
	for i := range formats {
		if f := &formats[i]; f.Subtype.Role == mediatype.RoleEvents && (events == nil || hasCodecAt(formats, f.Clock)) {
			events = f
		}
	}
	return events
}

// isStray reports whether a format is a companion, other than events, with no codec at its clock rate.
func isStray(formats []section.Format, f, events *section.Format) bool {
	return f.Subtype.IsCompanion() && f != events && !hasCodecAt(formats, f.Clock)
}

func hasCodecAt(formats []section.Format, clock uint32) bool {
	for i := range formats {
		if formats[i].Clock == clock && formats[i].IsCodec() {
			return true
		}
	}
	return false
}

// HasTargets reports whether the formats hold all that f refers to, or a codec of its
// clock rate where it names nothing. A target must be of an earlier role, which rules
// out cycles.
func HasTargets(formats []section.Format, f *section.Format) bool {
	references := f.AppendReferences(make([]rtpmap.PayloadType, 0, 8))
	for _, number := range references {
		at := slices.IndexFunc(formats, func(t section.Format) bool { return t.Number == number })
		if at < 0 || formats[at].Subtype.Role >= f.Subtype.Role || formats[at].Clock != f.Clock {
			return false
		}
	}
	return len(references) > 0 || hasCodecAt(formats, f.Clock)
}

// moveCompanionsBack puts the companions behind the rest, as a peer may send with
// whatever stands first.
func moveCompanionsBack(formats []section.Format) {
	for i := 1; i < len(formats); i++ {
		for at := i; at > 0 && formats[at-1].Subtype.IsCompanion() && !formats[at].Subtype.IsCompanion(); at-- {
			formats[at-1], formats[at] = formats[at], formats[at-1]
		}
	}
}

// renumber gives an answered format a number of our own where we have used the offered
// one for something else.
func (a *Answerer) renumber() (renumbered []Renumbering) {
	var picker *numbers.Picker
	for tier := range catalog.Tiers { // a format can name the numbers of others once they have theirs
		for i := range a.Ours.Formats {
			f := &a.Ours.Formats[i]
			if f.Subtype.Tier() != tier {
				continue
			}
			if renumbered != nil && len(f.AppendReferences(nil)) > 0 {
				f.Params = f.Subtype.MapReferences(f.Params, func(offered rtpmap.PayloadType) rtpmap.PayloadType {
					if at := slices.IndexFunc(renumbered, func(r Renumbering) bool { return r[1] == offered }); at >= 0 {
						return renumbered[at][0]
					}
					return offered
				})
			}
			if a.History.Numbers.Allows(f.Number, f.Encoding, f.Params) {
				continue
			}
			if picker == nil {
				picker = a.newPicker()
			}
			if number, ok := pickAnother(picker, f); ok { // with no number left, the peer's meaning has to win
				renumbered, f.Number = append(renumbered, Renumbering{number, f.Number}), number
				a.Theirs.NoteFormat(a.Notes, f.Offered, note.Renumbered, nil)
			}
		}
	}
	return renumbered
}

func (a *Answerer) newPicker() *numbers.Picker {
	table := a.History.Numbers
	picker := numbers.NewPicker(&table, a.Supported.numbered)
	for i := range a.Theirs.Formats {
		picker.Use(a.Theirs.Formats[i].Number)
	}
	return &picker
}

func pickAnother(picker *numbers.Picker, f *section.Format) (number rtpmap.PayloadType, ok bool) {
	if number, ok = picker.Earlier(f.Encoding, func(b numbers.Binding) bool { return b.Means(f.Encoding, f.Params) }); ok {
		return number, true
	}
	if number, ok = picker.Shared(f.Encoding, f.Params); ok {
		return number, true
	}
	if number, ok = picker.Customary(f.Encoding); ok {
		return number, true
	}
	return picker.Dynamic()
}
