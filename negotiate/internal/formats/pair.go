package formats

import (
	"fmt"
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Pair finds the offered format that each format of an answer answers, where both sections
// were read from text, and sets its Offered. It returns a loss if those are not enough for
// a stream or, unless it may salvage, if one breaks its rule. renumbered is that of the
// answer, if it is ours.
func Pair(x section.Exchange, renumbered []Renumbering, salvage bool, notes *note.List) note.Loss {
	p := pairing{salvage: salvage, notes: notes}
	return p.run(x, renumbered)
}

// PairUnruled is Pair for an exchange that was agreed when EVS, VP9, H.265 and AV1 had no rule. Their formats
// stay agreed, whatever their parameters.
func PairUnruled(x section.Exchange, salvage bool) {
	p := pairing{salvage: salvage, unruled: true}
	p.run(x, nil)
}

func (p *pairing) run(x section.Exchange, renumbered []Renumbering) note.Loss {
	// A rule checks an answer as the offerer sees it.
	p.offer, p.answer = x.Offer(), x.Answer()
	p.context = section.Exchange{Ours: p.offer, Theirs: p.answer, Offerer: true}.Context()
	p.context.Multicast = x.Ours.Multicast
	if x.Offerer {
		p.cleanAnswer()
	} else {
		p.linkOwnAnswer(renumbered)
	}
	// References can be compared only once their targets are paired, and a kept number
	// is surer than a changed one.
	for tier := 0; tier < catalog.Tiers && p.left > 0; tier++ {
		p.pass(tier, true)
		p.pass(tier, false)
	}
	return p.finish()
}

// pairing matches the formats of an answer with those of its offer.
type pairing struct {
	offer, answer    *section.Section
	context          mediatype.Context
	salvage, unruled bool
	notes            *note.List

	waiting                 rtpmap.Set // of the answer: the formats that passed cleaning
	left                    int        // how many of those have no partner
	cleaned, faulty, paired rtpmap.Set // of the offer
}

// isUsable cleans an offered format when it is first needed.
func (p *pairing) isUsable(offered *section.Format) bool {
	if !p.cleaned.Contains(offered.Number) {
		if p.cleaned.Add(offered.Number); offered.Name == "" || !p.clean(p.offer, offered, nil) {
			p.faulty.Add(offered.Number)
		}
	}
	return !p.faulty.Contains(offered.Number)
}

func (p *pairing) clean(s *section.Section, f *section.Format, notes *note.List) bool {
	if s.Clean(f, p.salvage, notes) {
		return true
	} else if !p.isExempt(f) {
		return false
	}
	f.Params, _ = fmtp.Parse(string(f.Written))
	return true
}

func (p *pairing) isExempt(f *section.Format) bool {
	return p.unruled && scan.Spelled(f.Name, "EVS", "VP9", "H265", "AV1") != ""
}

func (p *pairing) cleanAnswer() {
	for i := range p.answer.Formats {
		f := &p.answer.Formats[i]
		if f.Name == "" {
			same := p.offer.Find(f.Number)
			if same == nil || !p.isUsable(same) {
				p.answer.NoteFormat(p.notes, f, note.UndefinedFormat, nil)
				continue
			}
			f.Encoding = same.Encoding
			p.answer.NoteFormat(p.notes, f, note.RepairedFormat, note.Reason("it has no a=rtpmap: read as offered"))
		}
		if p.clean(p.answer, f, p.notes) {
			p.waiting.Add(f.Number)
			p.left++
		}
	}
}

// linkOwnAnswer pairs the formats of an answer of ours, which needs no checking. Each has the
// offered number unless it was renumbered, which a session saved in format 1 does not record.
func (p *pairing) linkOwnAnswer(renumbered []Renumbering) {
	for i := range p.answer.Formats {
		f := &p.answer.Formats[i]
		f.Params = f.Written
		p.waiting.Add(f.Number)
		p.left++
		number := f.Number
		if at := slices.IndexFunc(renumbered, func(r Renumbering) bool { return r[0] == number }); at >= 0 {
			number = renumbered[at][1]
		}
		if offered := p.offer.Find(number); offered != nil && offered.Is(f.Encoding) && p.isUsable(offered) {
			p.link(offered, f)
		}
	}
}

func (p *pairing) link(offered, answered *section.Format) {
	p.left--
	answered.Offered = offered
	p.paired.Add(offered.Number)
}

func (p *pairing) pass(tier int, sameNumber bool) {
	for i := 0; i < len(p.answer.Formats) && p.left > 0; i++ {
		answered := &p.answer.Formats[i]
		if answered.Offered != nil || !p.waiting.Contains(answered.Number) || answered.Subtype.Tier() > tier {
			continue
		}
		for j := range p.offer.Formats {
			offered := &p.offer.Formats[j]
			if (offered.Number == answered.Number) == sameNumber && !p.paired.Contains(offered.Number) && p.alike(offered, answered) && p.check(offered, answered) == nil {
				p.link(offered, answered)
				break
			}
		}
	}
}

// alike reports whether the two are one encoding and refer to the same formats.
func (p *pairing) alike(offered, answered *section.Format) bool {
	if !offered.Is(answered.Encoding) || !p.isUsable(offered) {
		return false
	}
	if !answered.Subtype.IsDependent() {
		return true
	}
	var wanted rtpmap.Set
	for _, number := range offered.AppendReferences(make([]rtpmap.PayloadType, 0, 8)) {
		wanted.Add(number)
	}
	for _, number := range answered.AppendReferences(make([]rtpmap.PayloadType, 0, 8)) {
		target := p.answer.Find(number)
		if target == nil || target.Offered == nil || wanted != (rtpmap.Set{}) && !wanted.Contains(target.Offered.Number) {
			return false
		}
	}
	return true
}

func (p *pairing) check(offered, answered *section.Format) error {
	if offered.Subtype.Rule.Check != nil && !p.isExempt(offered) {
		return offered.Check(offered.Params, answered.Params, p.context)
	}
	return nil
}

// finish explains the formats that found no partner, and judges whether the rest are enough.
func (p *pairing) finish() (broken note.Loss) {
	needsCodec, enough := p.offer.FirstCodec() != nil, false
	for i := range p.answer.Formats {
		switch f := &p.answer.Formats[i]; {
		case f.Offered != nil:
			enough = enough || f.IsCodec() || !needsCodec && f.Subtype.IsCompanion()
		case !p.waiting.Contains(f.Number):
		case f.Subtype.IsDependent():
			p.answer.NoteFormat(p.notes, f, note.OrphanedFormat, nil)
		default:
			if loss := p.explain(f); broken.Code == "" {
				broken = loss
			}
		}
	}
	switch {
	case broken.Code != "" && (!enough || !p.salvage):
		return broken
	case !enough:
		return note.Loss{Code: note.NoCommonFormat, Line: p.answer.Line, Cause: note.Reason("the stream has no codec that we offered (RFC 3264 §6.1)")}
	}
	return note.Loss{}
}

// explain notes why a format has no partner. If it breaks its rule, it returns the loss
// that the stream may come to.
func (p *pairing) explain(answered *section.Format) note.Loss {
	var culprit *section.Format
	code := note.NotOffered
	for i := range p.offer.Formats {
		switch offered := &p.offer.Formats[i]; {
		case !p.alike(offered, answered):
		case p.paired.Contains(offered.Number):
			code = note.DuplicateFormat
		case culprit == nil || offered.Number == answered.Number:
			culprit = offered
		}
	}
	if culprit == nil || code == note.DuplicateFormat && culprit.Number != answered.Number {
		p.answer.NoteFormat(p.notes, answered, code, nil)
		return note.Loss{}
	}
	breach := p.check(culprit, answered)
	n := note.Note{
		Code: note.IncompatibleFormat, Stream: p.answer.Stream, Line: max(p.answer.ParamsLine(answered), p.answer.FormatLine(answered)),
		Subject: p.answer.Label(answered), Cause: fmt.Errorf("%w; the peer may still send it", breach), Subtype: &answered.Subtype.Subtype, Breach: true,
	}
	if p.salvage {
		p.notes.Add(n)
	}
	return note.Loss{Code: note.NoCommonFormat, Line: n.Line, Cause: fmt.Errorf("%.40q: %w (%s)", n.Subject, breach, n.Section())}
}
