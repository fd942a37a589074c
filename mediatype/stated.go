package mediatype

import (
	"math"
	"strconv"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
)

// stated is the value of a parameter that is a number from -1 to 255. The zero
// value is an absent parameter, which a rule must often tell from the default.
type stated uint16

const (
	unstated stated = iota
	statedMinusOne
	statedZero
	statedOne
	statedTwo
)

// readStated takes any other text than such a number for none.
func readStated(value string) stated {
	if n, ok := scan.Decimal[uint8](value, math.MaxUint8); ok {
		return statedZero + stated(n)
	} else if value == "-1" {
		return statedMinusOne
	}
	return unstated
}

// unless returns an absent value in the place of the default.
func (s stated) unless(byDefault stated) stated {
	if s == byDefault {
		return unstated
	}
	return s
}

// number returns the value, or absent where there is none.
func (s stated) number(absent int) int {
	if s == unstated {
		return absent
	}
	return int(s) - int(statedZero)
}

// differ reports whether two values are both stated, and not the same.
func differ(a, b stated) bool { return a != unstated && b != unstated && a != b }

// appendStated adds a parameter to list unless it is absent.
func appendStated(list []byte, name string, s stated) []byte {
	if s == unstated {
		return list
	}
	return strconv.AppendInt(fmtp.Append(list, name, ""), int64(s.number(0)), 10)
}
