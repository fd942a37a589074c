package mediatype

import (
	"math"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// Values says what a parameter's value may be. The zero value allows any text
// that is not empty.
type Values struct {
	// Allowed says it in words, for errors and listings.
	Allowed string
	// Clean returns the canonical spelling of a value, and whether it is allowed.
	// A value that is allowed and spelled "" is ignored, as if it were absent.
	Clean func(value string) (string, bool)
}

func (v *Values) clean(value string) (string, bool) {
	if value == "" || v.Clean == nil {
		return value, value != ""
	}
	return v.Clean(value)
}

// isClean reports whether a value is canonical, and has no blanks, quotes or braces around it.
func (v *Values) isClean(value string) bool {
	if value == "" || value[0] == '"' || value[0] == '{' || scan.IsBlank(value[0]) || scan.IsBlank(value[len(value)-1]) {
		return false
	} else if v.Clean == nil {
		return true
	}
	cleaned, ok := v.Clean(value)
	return ok && cleaned == value
}

// Integer allows the decimal numbers from lowest to highest.
func Integer(lowest, highest uint32) Values {
	return Values{
		Allowed: strconv.FormatUint(uint64(lowest), 10) + " to " + strconv.FormatUint(uint64(highest), 10),
		Clean: func(value string) (string, bool) {
			n, ok := decimal(value)
			for len(value) > 1 && value[0] == '0' {
				value = value[1:]
			}
			return value, ok && lowest <= n && n <= highest
		},
	}
}

// OneOf allows the given words, in any letter case.
func OneOf(words ...string) Values {
	words = append([]string(nil), words...)
	return Values{
		Allowed: strings.Join(words, " or "),
		Clean: func(value string) (string, bool) {
			for _, word := range words {
				if scan.EqualFold(word, value) {
					return word, true
				}
			}
			return "", false
		},
	}
}

// visibleText allows one word of ASCII, which is safe to repeat in an answer. A
// quote or a brace at its start could enclose the parameters that follow it.
func visibleText() Values {
	return Values{Allowed: "ASCII text without blanks", Clean: func(value string) (string, bool) {
		return value, scan.IsVisible(value) && value[0] != '"' && value[0] != '{'
	}}
}

// number reads a decimal value. It returns absent for any other text, and for a
// number that is too large.
func number(value string, absent uint32) uint32 {
	if n, ok := decimal(value); ok {
		return n
	}
	return absent
}

func decimal(value string) (uint32, bool) { return scan.Decimal[uint32](value, math.MaxUint32) }
