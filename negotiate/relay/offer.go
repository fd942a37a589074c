package relay

import (
	"errors"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// exchange is what the relay must remember of an offer that it has passed on.
type exchange struct {
	From    Leg  // whose terms were offered
	Refresh bool // that leg made no offer, and so gets no answer
	Streams []passage
	Refused []refusal `json:",omitempty"`
}

// refusal is a line of the offer that the other leg's config did not let pass.
type refusal struct {
	Line   int
	Reason negotiate.Code
}

// passage is one stream of an offer that has been passed on.
type passage struct {
	Lines   [2]int // on each leg
	Kind    mediatype.Kind
	Formats []passedFormat `json:",omitempty"`
	// Codec and Events are the offered formats to answer with where the far end takes
	// only a codec that we have added.
	Codec, Events *rtpmap.PayloadType `json:",omitempty"`
}

// passedFormat has the numbers of a format in the offer that came and in the one that
// went on. One that we have added was not in the first.
type passedFormat struct {
	Offered, Onward rtpmap.PayloadType
	Added           bool `json:",omitempty"`
}

// Offer takes the offer of one leg and returns the offer for the other, which is then
// pending until [Call.Answer] or [Call.Rollback]. The offer may have come in a request
// or, after an INVITE with no body, in a response. The addresses of both legs are
// reserved now.
//
// A stream that cannot pass is left out, and is declined in the answer. If none of the
// live streams can, the error wraps [negotiate.ErrNotAcceptable]. While another offer
// is pending, it wraps [negotiate.ErrGlare].
//
// It keeps no reference to offer. An error leaves both legs as they were.
func (c *Call) Offer(from Leg, offer []byte) (onward []byte, err error) {
	if err := c.checkTurn(from); err != nil {
		return nil, err
	}
	terms, err := c.sessions[from].Consider(offer)
	if err != nil {
		return nil, on(from, err)
	}
	if onward, err = c.passOffer(&exchange{From: from}, terms); err != nil {
		c.sessions[from].Rollback()
	}
	return onward, err
}

// Refresh returns an offer of the relay's own for one leg, which repeats what the other
// end has stated and agreed to. Use it where a leg is in [Result.Owed], to refresh a SIP
// session, and with [negotiate.RenewKeys], [negotiate.RestartICE] or [negotiate.MoveStream] to
// change that leg's transport. Give its answer to [Call.Answer], which then has nothing to send back.
func (c *Call) Refresh(to Leg, edits ...negotiate.Edit) (offer []byte, err error) {
	if err := c.checkTurn(to); err != nil {
		return nil, err
	}
	agreed := c.sessions[to.Other()].Result()
	terms := agreed.Terms()
	if len(terms) == 0 {
		return nil, invalid("the %v has agreed to nothing that could be offered", to.Other())
	}
	for at := range terms {
		t := &terms[at]
		if p := agreed.Streams[at].Preconditions; p != nil && !p.Waiting {
			t.Awaited = negotiate.ResourcesNone // an end that was not asked never says that it has them
		}
		for i := range t.Formats {
			t.Formats[i].For = t.Formats[i].Type // as in an offer of that end
		}
	}
	return c.passOffer(&exchange{From: to.Other(), Refresh: true}, terms, edits...)
}

// checkTurn reports why a leg can have no offer now.
func (c *Call) checkTurn(leg Leg) error {
	switch {
	case leg > Callee:
		return invalid("unknown %v", leg)
	case c.pending != nil:
		return on(leg, &negotiate.Error{Err: negotiate.ErrGlare})
	}
	return nil
}

// passOffer offers the terms of one leg, which has them in the order of its m= lines,
// on the other leg. It makes x the pending exchange.
func (c *Call) passOffer(x *exchange, terms []negotiate.Terms, edits ...negotiate.Edit) ([]byte, error) {
	from, to := x.From, x.From.Other()
	stated := len(terms)
	terms = c.placeOnward(from, terms)
	for i := range terms {
		terms[i].Attributes = c.options.passing(terms[i].Attributes)
		c.options.addCodecs(&terms[i])
	}
	onward, offered, err := c.sessions[to].OfferTerms(terms, edits...)
	if errors.Is(err, negotiate.ErrNotAcceptable) || errors.Is(err, negotiate.ErrTooLarge) {
		return nil, on(from, err) // it is that leg's offer which cannot pass
	} else if err != nil {
		return nil, on(to, err)
	}
	for i := range stated {
		if offered[i].Reason == "" {
			p := newPassage(&offered[i])
			p.Lines[from], p.Lines[to] = i, offered[i].Stream
			p.Codec, p.Events = c.options.fallback(&terms[i])
			x.Streams = append(x.Streams, p)
		} else if terms[i].Reason == "" {
			x.Refused = append(x.Refused, refusal{Line: i, Reason: offered[i].Reason})
		}
	}
	c.pending = x
	return onward, nil
}

// placeOnward changes the Stream of each of the terms from its line on one leg to the
// line that is joined to it. A joined line whose partner is gone is added, to be closed.
func (c *Call) placeOnward(from Leg, terms []negotiate.Terms) []negotiate.Terms {
	partners := make(map[int]int, len(c.links))
	for _, l := range c.links {
		partners[l.Lines[from]] = l.Lines[from.Other()]
	}
	for i := range terms {
		line := terms[i].Stream
		if partner, joined := partners[line]; joined {
			terms[i].Stream = partner
			delete(partners, line)
		} else {
			terms[i].Stream = negotiate.NewStream
		}
	}
	for _, partner := range partners {
		terms = append(terms, negotiate.Terms{Stream: partner, Reason: negotiate.CodeMissingStream})
	}
	return terms
}

func newPassage(offered *negotiate.Terms) passage {
	p := passage{Kind: offered.Kind, Formats: make([]passedFormat, len(offered.Formats))}
	for i := range offered.Formats {
		f := &offered.Formats[i]
		p.Formats[i] = passedFormat{Offered: f.For, Onward: f.Type, Added: f.Own}
	}
	return p
}

// offeredAs returns the number that the offerer gave the format which went on under the
// given one. It reports false for a format that we have added.
func (p *passage) offeredAs(onward rtpmap.PayloadType) (rtpmap.PayloadType, bool) {
	for _, f := range p.Formats {
		if f.Onward == onward {
			return f.Offered, !f.Added
		}
	}
	return 0, false
}
