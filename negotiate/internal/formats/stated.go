package formats

import (
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Where we speak for another side, its formats keep their own parameters, and those that we
// support only say what may pass.

// Stated is a format as another side states it. Package negotiate has the meaning of each field.
type Stated struct {
	Format      mediatype.Format
	Number, For rtpmap.PayloadType
	Own         bool
}

// Stated returns the parameters that the peer wrote, held to what was agreed.
func (a *Agreed) Stated() fmtp.Params {
	return heldTo(a.Encoding, a.PeerParams, a.SendParams, a.ReceiveParams)
}

// heldTo returns one side's parameters with the agreed value for each that binds both directions.
// If that changes any, those go that no longer count, as H.264's parameter sets do with their level.
func heldTo(e *catalog.Encoding, stated, send, receive fmtp.Params) fmtp.Params {
	if stated == send || stated == receive || e.Subtype.Rule.Settle == nil || e.Subtype.IsDependent() {
		return stated
	}
	// effect is what a list means by itself, beside a side that states nothing.
	effect := func(params fmtp.Params) (both [2]fmtp.Params) {
		both[0], both[1] = e.Settle("", params, mediatype.Context{Offerer: true, Sends: true, Receives: true, PeerSends: true, PeerReceives: true})
		return both
	}
	held := stated
	for name, value := range send.All() {
		if !has(receive, name, value) || has(stated, name, value) {
			continue
		}
		_, given := stated.Get(name)
		if implied := effect(stated); given || !has(implied[0], name, value) || !has(implied[1], name, value) {
			held = held.With(name, value)
		}
	}
	if held == stated {
		return stated
	}
	for name := range stated.All() {
		_, sent := send.Get(name)
		if _, received := receive.Get(name); !sent && !received && effect(held.Without(name)) == effect(held) {
			held = held.Without(name)
		}
	}
	return held
}

func has(params fmtp.Params, name, value string) bool {
	given, ok := params.Get(name)
	return ok && given == value
}

// pass is answer for a side that we speak for: it returns that side's own parameters, within the
// limits that the format has for both directions.
func (f *local) pass(e *catalog.Encoding, stated fmtp.Params, context mediatype.Context) (fmtp.Params, error) {
	answered, err := f.answer(e, stated, context)
	switch {
	case err != nil:
		return "", err
	case !scan.IsText(string(stated)):
		return "", note.Reason("its parameters are not UTF-8")
	case f.params == "" || e.Subtype.Rule.Settle == nil:
		return stated, nil
	default:
		send, receive := e.Settle(answered, stated, context)
		return heldTo(e, stated, send, receive), nil
	}
}

// cleanStated returns stated parameters as rules expect them, and whether we can write them.
func cleanStated(e *catalog.Encoding, params fmtp.Params) (_ fmtp.Params, ok bool) {
	if params == "" && e.Usual && !e.Subtype.NeedsParams {
		return "", true
	}
	if e.Subtype.Registered {
		cleaned, err := e.Clean(params, nil)
		return cleaned, err == nil && scan.IsText(string(cleaned))
	}
	params, err := fmtp.Parse(string(params))
	return params, err == nil && scan.IsText(string(params))
}

// fitDirection leaves out the parameters that the subtype's rule states only in another direction.
// A side's direction may have been limited since it wrote them.
func fitDirection(e *catalog.Encoding, params fmtp.Params, d section.Direction) fmtp.Params {
	offer := e.Subtype.Rule.Offer
	if offer == nil || params == "" || d.Sends() == d.Receives() {
		return params
	}
	oneWay := offer(e.With(params), mediatype.Context{Offerer: true, Sends: d.Sends(), Receives: d.Receives()})
	for name := range offer(e.With(params), mediatype.Context{Offerer: true, Sends: true, Receives: true}).All() {
		if _, stays := oneWay.Get(name); !stays {
			params = params.Without(name)
		}
	}
	return params
}

// Restate cuts our answer, which a Passing Answerer has filled with all that may pass, down to
// the stated formats, in their order and with their parameters. It reports what Answer does.
func (a *Answerer) Restate(stated []Stated) (renumbered []Renumbering, ok bool) {
	ours, needsCodec := a.Ours, a.Ours.FirstCodec() != nil
	passing := append(make([]section.Format, 0, 16), ours.Formats...)
	ours.Formats = ours.Formats[:0]
	for i := range stated {
		at := slices.IndexFunc(passing, func(f section.Format) bool { return f.Number == stated[i].For })
		if at < 0 {
			continue
		}
		f := passing[at]
		if f.Params, ok = a.restated(&f, &stated[i], stated); ok {
			ours.Formats, passing = append(ours.Formats, f), slices.Delete(passing, at, at+1)
		}
	}
	for i := range passing {
		a.Theirs.NoteFormat(a.Notes, passing[i].Offered, note.NotRelayed, nil)
	}
	a.keepDependents()
	if moveCompanionsBack(ours.Formats); !a.History.Numbers.IsEmpty() {
		renumbered = a.renumber()
	}
	return renumbered, ours.FirstCodec() != nil || !needsCodec && len(ours.Formats) > 0
}

// restated returns the parameters with which one of all the stated formats answers an offered
// one, and whether it can.
func (a *Answerer) restated(f *section.Format, stated *Stated, all []Stated) (params fmtp.Params, ok bool) {
	if stated.Own {
		own := Answerer{Exchange: a.Exchange, Supported: a.Supported, Salvage: a.Salvage, History: History{InUse: []Agreed{{Encoding: f.Encoding}}}}
		_, params, ok = own.match(f.Offered, a.Context()) // as one in use, it may be a fallback
		return params, ok
	}
	if params, ok = cleanStated(f.Encoding, stated.Format.Params); !ok || !f.Equal(stated.Format.Encoding()) {
		return "", false
	}
	if params != "" && f.Subtype.IsDependent() {
		params = f.Subtype.MapReferences(params, func(number rtpmap.PayloadType) rtpmap.PayloadType {
			at := slices.IndexFunc(all, func(target Stated) bool { return target.Number == number && !target.Own })
			if ok = ok && at >= 0; !ok {
				return number
			}
			return all[at].For
		})
	}
	if f.Subtype.Rule.Check != nil && ok { // a rule checks an answer as the offerer sees it
		ok = f.Check(f.Offered.Params, params, section.Exchange{Ours: a.Theirs, Theirs: a.Ours, Offerer: true}.Context()) == nil
	}
	return fitDirection(f.Encoding, params, a.Ours.Direction), ok
}
