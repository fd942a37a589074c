package mediatype

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
)

// Clean checks a format of this subtype as a peer wrote it, and returns it as
// rules expect it: the registered name, and only known a=fmtp parameters, each
// once, with lower-case names and canonical values. A value may be in quotes, as
// MIME allows. Clean calls ignored, which may be nil, with the name of each
// parameter that it leaves out: an unknown one, or one with a value that its RFC
// says to ignore.
//
// An error is a [*fmtp.ValueError]. [Subtype.Salvage] may still save the format.
func (s *Subtype) Clean(f Format, ignored func(name string)) (Format, error) {
	f.Name = s.Name
	if !s.lenient && !s.AnyClock && len(s.Clocks) > 0 && !slices.Contains(s.Clocks, f.Clock) {
		_, err := fmtp.ParseRate(strconv.FormatUint(uint64(f.Clock), 10), s.Clocks...)
		return f, err
	}
	if usual := max(s.Channels, 1); !s.lenient && f.Channels != usual && (f.Channels == 0 || f.Channels > s.MaxChannels) {
		allowed := strconv.Itoa(int(usual))
		if s.MaxChannels > 1 {
			allowed = "1 to " + strconv.Itoa(int(s.MaxChannels))
		}
		return f, &fmtp.ValueError{Name: "channels", Value: strconv.Itoa(int(f.Channels)), Allowed: allowed}
	}
	var err error
	if tidy, ok := s.cleanUsual(f.Params); ok {
		f.Params = tidy
	} else {
		f.Params, err = s.cleanParams(f.Params, f.Clock, ignored)
	}
	return f, err
}

// cleanUsual is a short cut to what cleanParams gives for the usual list: known names with canonical
// values, each once, and at most a space after each semicolon. It reports whether the list is such.
func (s *Subtype) cleanUsual(params fmtp.Params) (_ fmtp.Params, ok bool) {
	var seen uint64
	hasSpaces := false
	for rest, more := string(params), true; more; {
		i := s.leadingParam(rest)
		if i < 0 || seen>>uint(i)&1 != 0 {
			return "", false
		}
		p, value := &s.Params[i], ""
		if value, rest, more = scan.Cut(rest[len(p.Name)+len("="):], ';'); p.Place != InFmtp || !p.Values.isClean(value) {
			return "", false
		}
		if seen |= 1 << uint(i); rest != "" && rest[0] == ' ' {
			rest, hasSpaces = rest[1:], true
		}
	}
	if hasSpaces {
		params = fmtp.Params(strings.ReplaceAll(string(params), "; ", ";"))
	}
	return params, s.missing(seen) == nil
}

// setting is a known parameter with its canonical value.
type setting struct {
	*Param
	value string
}

func (s *Subtype) cleanParams(params fmtp.Params, clock uint32, ignored func(string)) (fmtp.Params, error) {
	kept := make([]setting, 0, 8)
	var seen uint64
	for name, written := range params.All() {
		i, label, written := s.identify(name, written)
		p, value, ok := (*Param)(nil), "", true
		if i >= 0 && s.Params[i].Place != InAttribute {
			p = &s.Params[i]
			value, ok = p.clean(written)
		}
		switch {
		case !ok:
			return "", p.badValue(written)
		case value == "":
			if ignored != nil {
				ignored(label)
			}
			continue
		case p.Place == InClock:
			if _, err := fmtp.ParseRate(value, clock); err != nil {
				return "", err
			}
		case seen>>i&1 == 0:
			kept = append(kept, setting{p, value})
		case !slices.Contains(kept, setting{p, value}):
			return "", p.twoValues(value)
		}
		seen |= 1 << i
	}
	if p := s.missing(seen); p != nil {
		return "", p.badValue("")
	}
	out := make([]byte, 0, 192)
	for _, k := range kept {
		out = fmtp.Append(out, k.key(), k.value)
	}
	return reuse(out, params), nil
}

// missing returns a required parameter that has no bit in seen, or nil.
func (s *Subtype) missing(seen uint64) *Param {
	all := s.Params
	for i := range all {
		if p := &all[i]; p.Required && p.Place <= InFmtpBare && seen>>i&1 == 0 {
			return p
		}
	}
	return nil
}
