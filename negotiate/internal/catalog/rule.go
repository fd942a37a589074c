package catalog

import (
	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

// Clean applies [mediatype.Subtype.Clean]. Only a list that loses nothing is cached, so every
// call learns of what is ignored or wrong.
func (e *Encoding) Clean(written fmtp.Params, ignored func(name string)) (fmtp.Params, error) {
	q := &question{encoding: e, step: clean, a: written}
	if v := e.cache.find(q); v != nil {
		return v.a, nil
	}
	whole := true
	cleaned, err := e.Subtype.Clean(e.With(written), func(name string) {
		if whole = false; ignored != nil {
			ignored(name)
		}
	})
	if whole && err == nil {
		e.cache.add(q, verdict{a: cleaned.Params})
	}
	return cleaned.Params, err
}

// Answer applies [mediatype.Rule.Answer], which the subtype must have.
func (e *Encoding) Answer(offered, local fmtp.Params, c mediatype.Context) (fmtp.Params, error) {
	q := &question{encoding: e, step: answer, a: offered, b: local, context: c}
	if v := e.cache.find(q); v != nil {
		return v.a, v.err
	}
	answered, err := e.Subtype.Rule.Answer(e.With(offered), e.With(local), c)
	e.cache.add(q, verdict{a: answered, err: err})
	return answered, err
}

// Check applies [mediatype.Rule.Check], which the subtype must have.
func (e *Encoding) Check(offered, answered fmtp.Params, c mediatype.Context) error {
	q := &question{encoding: e, step: check, a: offered, b: answered, context: c}
	if v := e.cache.find(q); v != nil {
		return v.err
	}
	err := e.Subtype.Rule.Check(e.With(offered), e.With(answered), c)
	e.cache.add(q, verdict{err: err})
	return err
}

// Settle applies [mediatype.Rule.Settle], which the subtype must have.
func (e *Encoding) Settle(local, remote fmtp.Params, c mediatype.Context) (send, receive fmtp.Params) {
	q := &question{encoding: e, step: settle, a: local, b: remote, context: c}
	if v := e.cache.find(q); v != nil {
		return v.a, v.b
	}
	send, receive = e.Subtype.Rule.Settle(e.With(local), e.With(remote), c)
	e.cache.add(q, verdict{a: send, b: receive})
	return send, receive
}
