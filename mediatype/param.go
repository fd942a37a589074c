package mediatype

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
)

const maxParams = 64 // one bit each in cleanParams

// Param describes one parameter of a subtype.
type Param struct {
	Name     string // in lower case
	Place    Place
	Values   Values
	Default  string // what its absence means, if that is a value
	Required bool
	// Refers marks a value that is a list of payload types of the same m= line,
	// parted by "/". The engine writes the numbers; the Default gives the length
	// of the list in offers.
	Refers bool

	// Dispensable marks a parameter that the format can do without, such as a
	// hint or a receiver's limit. Where a peer's value is faulty,
	// [Subtype.Salvage] leaves it out and so saves the format. Of two numbers
	// that differ it keeps the smaller, and of two other values neither.
	Dispensable bool
	// Safe is a value that does no harm whatever the peer meant, if there is one.
	// Salvage puts it in the place of a faulty value, or of two that differ.
	Safe string
}

// Place says where in SDP a parameter stands.
type Place uint8

// The places.
const (
	InFmtp      Place = iota // in a=fmtp, as name=value
	InFmtpBare               // in a=fmtp, as the value alone
	InClock                  // as the clock rate of a=rtpmap
	InAttribute              // as an attribute of its own: a=ptime, a=maxptime
)

// String returns the place in a word or two.
func (p Place) String() string {
	names := [...]string{"fmtp", "fmtp, unnamed", "rtpmap clock", "attribute"}
	if int(p) >= len(names) {
		return "place " + strconv.Itoa(int(p))
	}
	return names[p]
}

// rateParam is the parameter that SDP writes as the clock rate.
func rateParam(byDefault string) Param {
	return Param{Name: "rate", Place: InClock, Default: byDefault, Values: Integer(1, math.MaxUint32)}
}

// flagParam is a parameter that is 0 or 1, and 0 where absent.
func flagParam(name string) Param { return Param{Name: name, Values: Integer(0, 1), Default: "0"} }

// hintParam is a flag that the format can do without.
func hintParam(name string) Param { return dispensable(flagParam(name)) }

// countParam is a parameter that may be any number, and that the format can do
// without.
func countParam(name string) Param {
	return Param{Name: name, Values: Integer(0, math.MaxUint32), Dispensable: true}
}

func dispensable(p Param) Param {
	p.Dispensable = true
	return p
}

// withPtimes adds the two parameters that every audio codec has.
func withPtimes(params ...Param) []Param {
	millis := Integer(1, math.MaxUint16)
	return append(params,
		Param{Name: "ptime", Place: InAttribute, Values: millis},
		Param{Name: "maxptime", Place: InAttribute, Values: millis})
}

func (p *Param) validate() error {
	if list, err := fmtp.Parse(p.Name + "=1"); err != nil || string(list) != p.Name+"=1" || strings.ContainsAny(p.Name, ";=") {
		return errors.New("the name must be lower-case letters, digits and !#$&-^_.+")
	}
	if p.Place > InAttribute {
		return errors.New("unknown " + p.Place.String())
	}
	if p.Required && p.Dispensable {
		return errors.New("it cannot be both required and dispensable")
	}
	for _, value := range [...]string{p.Default, p.Safe} {
		if _, ok := p.clean(value); !ok && value != "" {
			return p.badValue(value)
		}
	}
	return nil
}

// clean returns the canonical spelling of a value, and whether it is allowed.
func (p *Param) clean(value string) (string, bool) {
	if strings.HasPrefix(value, `"`) {
		return p.cleanQuoted(value)
	}
	return p.Values.clean(value)
}

// cleanQuoted takes the quotes off a value, unless it needs them.
func (p *Param) cleanQuoted(value string) (string, bool) {
	text, quoted := unquote(value)
	if quoted && text == "" {
		return "", false
	}
	needsQuotes := " \t;\"\\{"
	if p.Place == InFmtpBare {
		needsQuotes += "="
	}
	if cleaned, ok := p.Values.clean(text); quoted && ok && !strings.ContainsAny(cleaned, needsQuotes) {
		return cleaned, true
	}
	return p.Values.clean(value)
}

func (p *Param) twoValues(second string) *fmtp.ValueError {
	return &fmtp.ValueError{Name: p.Name, Value: second, Allowed: "one value, not two that differ"}
}

func (p *Param) badValue(value string) *fmtp.ValueError {
	return &fmtp.ValueError{Name: p.Name, Value: value, Allowed: cmp.Or(p.Values.Allowed, "a value")}
}

// key returns the name under which the parameter stands in [fmtp.Params].
func (p *Param) key() string {
	if p.Place == InFmtpBare {
		return ""
	}
	return p.Name
}

// param returns the index of the parameter with the given name, or -1.
func (s *Subtype) param(name string) int {
	all := s.Params
	for i := range all {
		if known := all[i].Name; len(known) == len(name) && (known == name || scan.EqualFold(known, name)) {
			return i
		}
	}
	return -1
}

// leadingParam returns the index of the parameter whose name and "=" begin a list, or -1.
func (s *Subtype) leadingParam(list string) int {
	all := s.Params
	for i := range all {
		if name := all[i].Name; len(name) < len(list) && list[len(name)] == '=' && list[:len(name)] == name {
			return i
		}
	}
	return -1
}

// identify finds the parameter of an item, or gives -1. An item with no name is
// the name of a parameter that lacks its value, or the bare parameter, or unknown.
func (s *Subtype) identify(name, value string) (index int, itemName, itemValue string) {
	if name != "" {
		return s.param(name), name, value
	}
	if i := s.param(value); i >= 0 {
		return i, value, ""
	}
	for i := range s.Params {
		if s.Params[i].Place == InFmtpBare {
			return i, value, value
		}
	}
	return -1, value, value
}
