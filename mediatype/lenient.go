package mediatype

import (
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
)

// A name that the registry lacks may be configured with any kind, clock rate and
// parameters. Programs and saved sessions do that with some names that the
// registry has since gained, so for those subtypes NAME/CLOCK stays as free.

// lenient marks such a subtype, and has its offers and answers end in the
// configured parameters that it does not know. Its rule never sees those.
func lenient(s Subtype) Subtype {
	rule, known := s.Rule, &Subtype{Params: s.Params}
	s.lenient = true
	s.Rule.Answer = func(offered, local Format, c Context) (fmtp.Params, error) {
		var unknown fmtp.Params
		local.Params, unknown = known.cutUnknown(local.Params)
		answer, err := rule.Answer(offered, local, c)
		if err != nil || c.Multicast {
			return answer, err
		}
		return join(answer, unknown), nil
	}
	s.Rule.Settle = func(local, remote Format, c Context) (send, receive fmtp.Params) {
		local.Params, _ = known.cutUnknown(local.Params)
		return rule.Settle(local, remote, c)
	}
	if rule.Offer != nil {
		s.Rule.Offer = func(local Format, c Context) fmtp.Params {
			var unknown fmtp.Params
			local.Params, unknown = known.cutUnknown(local.Params)
			return join(rule.Offer(local, c), unknown)
		}
	}
	return s
}

// resolveLeniently cannot fail on a parameter. It keeps the first valid value of
// each known one, and puts the unknown ones behind them.
func (s *Subtype) resolveLeniently(f Format) (Format, error) {
	var known fmtp.Params
	var unknown []byte
	for name, value := range f.Params.All() {
		i, _, written := s.identify(name, value)
		if i < 0 {
			unknown = fmtp.Append(unknown, name, value)
			continue
		}
		_, isRepeat := known.Get(name)
		if value, ok := s.Params[i].clean(written); ok && !isRepeat {
			known = known.With(name, value)
		}
	}
	f.Params = known
	f, err := s.resolve(f)
	f.Params = join(f.Params, fmtp.Params(unknown))
	return f, err
}

// cutUnknown parts a list that resolveLeniently wrote.
func (s *Subtype) cutUnknown(params fmtp.Params) (known, unknown fmtp.Params) {
	end := 0
	for name, value := range params.All() {
		if s.param(name) < 0 {
			break
		}
		end += len(name) + len("=") + len(value) + len(";")
	}
	if end >= len(params) {
		return params, ""
	}
	return fmtp.Params(strings.TrimSuffix(string(params[:end]), ";")), params[end:]
}

func join(a, b fmtp.Params) fmtp.Params {
	if a == "" || b == "" {
		return a + b
	}
	return a + ";" + b
}
