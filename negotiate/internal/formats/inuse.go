package formats

import (
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/numbers"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// A later offer of ours holds what is in use (RFC 6337 §5.2.5), so that a peer which
// answers as it did before changes nothing.

// carriesOnlyEvents reports whether the line goes on with a stream that has DTMF and no codec,
// and can do so.
func (o *Offerer) carriesOnlyEvents() bool {
	return first(o.History.InUse, mediatype.RoleCodec) < 0 && first(o.History.InUse, mediatype.RoleEvents) >= 0 &&
		slices.ContainsFunc(o.Supported.all, func(f local) bool { return f.Subtype.Role == mediatype.RoleEvents })
}

// keepFormatsInUse puts each agreed format that we still support into the list, under its
// number: in the place of the configured format that means the same, or else beside the
// one that answered it.
func (o *Offerer) keepFormatsInUse(list []listed, context mediatype.Context) []listed {
	for tier := range catalog.Tiers {
		for ours, theirs := range o.History.last().Pairs {
			if ours.Subtype.Tier() == tier {
				list = o.keep(list, ours, theirs, context)
			}
		}
	}
	return list
}

func (o *Offerer) keep(list []listed, was, theirs *section.Format, context mediatype.Context) []listed {
	references := was.AppendReferences(nil)
	for _, number := range references {
		if !slices.ContainsFunc(list, func(f listed) bool { return f.kept && f.number == number }) {
			return list // it is offered as it is configured, if at all
		}
	}
	rank, answered := o.supporter(list, was, theirs, context)
	if rank < 0 {
		return list
	}
	kept := listed{Encoding: was.Encoding, params: answered, number: was.Number, rank: rank, kept: true}
	if was.Subtype.IsDependent() || o.Unedited && o.Ours.Direction == o.History.Numbers.Ours.Direction {
		kept.params = was.Params // some parameters depend on our direction
	}
	at := placeOf(list, rank, was, references)
	if at < 0 {
		kept.extra = true
		if at = slices.IndexFunc(list, func(f listed) bool { return f.rank > rank || f.rank == rank && !f.kept }); at < 0 {
			at = len(list)
		}
		return slices.Insert(list, at, kept)
	}
	if !was.Subtype.IsDependent() && o.prefersConfigured(&list[at], was, theirs, answered, context) {
		kept.params = list[at].params
	}
	list[at] = kept
	return list
}

// placeOf returns the index of the configured format of a rank that means the same as one
// in use, or -1.
func placeOf(list []listed, rank int, was *section.Format, references []rtpmap.PayloadType) int {
	return slices.IndexFunc(list, func(f listed) bool {
		switch {
		case f.kept || f.rank != rank:
			return false
		case f.Subtype.Role == mediatype.RoleRetransmission:
			target := ranked(list, f.target)
			return target.kept && slices.Contains(references, target.number)
		}
		return f.Subtype.IsDependent() || numbers.Binding{Format: was.Full()}.Means(f.Encoding, f.params)
	})
}

// supporter returns the rank of the configured format that stands for one in use, or -1,
// and the parameters with which it would answer the peer's now.
func (o *Offerer) supporter(list []listed, was, theirs *section.Format, context mediatype.Context) (rank int, answered fmtp.Params) {
	context.Offerer, context.PeerSends, context.PeerReceives = false, true, true
	rank = -1
	for r := range o.Supported.all {
		own := &o.Supported.all[r]
		if !own.resembles(was.Encoding) {
			continue
		}
		if o.History.Offerer && slices.ContainsFunc(list, func(f listed) bool { return f.rank == r && !f.kept && f.params == was.Params }) {
			return r, was.Params // we offered it as it is configured
		}
		if params, err := own.answer(theirs.Encoding, theirs.Params, context); err == nil && rank < 0 {
			rank, answered = r, params
		}
	}
	return rank, answered
}

// prefersConfigured reports whether a format in use is better offered as it is configured:
// where we offered it so before, and where the user has set new formats, unless that would
// lose a frame length which they still allow.
func (o *Offerer) prefersConfigured(configured *listed, was, theirs *section.Format, answered fmtp.Params, context mediatype.Context) bool {
	if o.Unedited {
		direction := o.History.Numbers.Ours.Direction
		context.Sends, context.Receives = direction.Sends(), direction.Receives()
		return o.History.Offerer && o.Supported.all[configured.rank].offer(context) == was.Params
	}
	if was.Subtype.Rule.Settle == nil {
		return true
	}
	context.PeerSends, context.PeerReceives = context.Receives, context.Sends
	send, _ := was.Settle(configured.params, theirs.Params, context)
	wanted, _ := was.Settle(answered, theirs.Params, context)
	return frameOf(was.Encoding, send) == frameOf(was.Encoding, wanted)
}

// keepOrder has the formats that the peer knows stand in the order of our last
// description, with those that it lacked behind them. Otherwise a peer that follows the
// offer's order would change the codec.
func (o *Offerer) keepOrder() {
	last := o.History.last()
	place := func(f section.Format) int {
		at := slices.IndexFunc(last.Ours.Formats, func(old section.Format) bool { return old.Number == f.Number })
		if at < 0 {
			at = len(last.Ours.Formats)
		}
		if f.Subtype.IsCompanion() {
			at += len(last.Ours.Formats) + 1
		}
		return at
	}
	var places []int
	var known []section.Format
	for i, f := range o.Ours.Formats {
		if last.Ours.Find(f.Number) != nil || slices.ContainsFunc(last.Theirs.Formats, func(theirs section.Format) bool {
			return theirs.Is(f.Encoding) && numbers.Bind(&theirs, false).Means(f.Encoding, f.Params)
		}) {
			places, known = append(places, i), append(known, f)
		}
	}
	slices.SortStableFunc(known, func(a, b section.Format) int { return place(a) - place(b) })
	for i, at := range places {
		o.Ours.Formats[at] = known[i]
	}
}
