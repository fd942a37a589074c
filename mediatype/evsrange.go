package mediatype

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// EVSBandwidth is an audio bandwidth of EVS. A wider one is greater.
type EVSBandwidth uint8

// The audio bandwidths.
const (
	EVSNarrowband EVSBandwidth = iota
	EVSWideband
	EVSSuperWideband
	EVSFullband
)

// String returns the bandwidth as SDP writes it: "nb", "wb", "swb" or "fb".
func (b EVSBandwidth) String() string {
	if b > EVSFullband {
		return "bandwidth " + strconv.Itoa(int(b))
	}
	return evsBandwidths[b]
}

// evsScale lists what br or bw can name, in rising order.
type evsScale []string

// These are never written.
var (
	evsBandwidths = evsScale{"nb", "wb", "swb", "fb"}
	evsRates      = evsScale{"5.9", "7.2", "8", "9.6", "13.2", "16.4", "24.4", "32", "48", "64", "96", "128"}
	evsBitrates   = [...]uint32{5900, 7200, 8000, 9600, 13200, 16400, 24400, 32000, 48000, 64000, 96000, 128000}

	// evsRatesAt has the rates that each bandwidth can be coded at.
	evsRatesAt = [...]evsRange{
		EVSNarrowband:    between(0, 6),  // 5.9 to 24.4
		EVSWideband:      between(0, 11), // 5.9 to 128
		EVSSuperWideband: between(3, 11), // 9.6 to 128
		EVSFullband:      between(5, 11), // 16.4 to 128
	}
)

// evsRange has a bit for each step of a scale, so & intersects two ranges.
type evsRange uint16

func between(lowest, highest int) evsRange { return 2<<uint8(highest) - 1<<uint8(lowest) }

func (r evsRange) lowest() int  { return bits.TrailingZeros16(uint16(r)) }
func (r evsRange) highest() int { return bits.Len16(uint16(r)) - 1 }

const (
	allEVSRates      evsRange = 1<<len(evsBitrates) - 1
	allEVSBandwidths evsRange = 1<<len(evsRatesAt) - 1
)

// index returns the place of a name, or -1. Its first byte rules out nearly all the others.
func (s evsScale) index(name string) int {
	for i, step := range s {
		if len(step) == len(name) && step[0] == name[0] && step == name {
			return i
		}
	}
	return -1
}

// read returns the range that a value names, or the empty one if it names none.
func (s evsScale) read(value string) evsRange {
	from, to, isRange := scan.Cut(value, '-')
	lowest := s.index(from)
	if lowest < 0 {
		return 0
	} else if !isRange {
		return between(lowest, lowest)
	}
	if highest := s.index(to); highest > lowest {
		return between(lowest, highest)
	}
	return 0
}

// appendTo adds a parameter with the range as its value, unless that is empty.
func (s evsScale) appendTo(list []byte, name string, r evsRange) []byte {
	if r == 0 {
		return list
	}
	return s.appendRange(list, name, r)
}

func (s evsScale) appendRange(list []byte, name string, r evsRange) []byte {
	if list = appendGiven(list, name, s[r.lowest()]); r.highest() > r.lowest() {
		list = append(append(list, '-'), s[r.highest()]...)
	}
	return list
}

// ratesFitting returns the rates that at least one of the bandwidths has.
func ratesFitting(bandwidths evsRange) (rates evsRange) {
	for b, fitting := range evsRatesAt {
		if bandwidths>>b&1 != 0 {
			rates |= fitting
		}
	}
	return rates
}

// isDefinedBandwidths reports whether bw has a spelling for the range: it is one
// bandwidth, or begins at narrowband.
func isDefinedBandwidths(r evsRange) bool {
	return r.lowest() == r.highest() || r.lowest() == int(EVSNarrowband)
}

// definedBandwidths narrows a range that bw cannot spell to its widest bandwidth
// that has one of the rates.
func definedBandwidths(r, rates evsRange) evsRange {
	for b := r.highest(); b >= r.lowest() && !isDefinedBandwidths(r); b-- {
		if evsRatesAt[b]&rates != 0 {
			return between(b, b)
		}
	}
	return r
}

func evsRateValues() Values {
	return Values{
		Allowed: "one of " + strings.Join(evsRates, ", ") + ", or a rising range such as 5.9-24.4",
		Clean: func(value string) (string, bool) {
			if evsRates.read(value) != 0 {
				return value, true
			}
			value = respellRates(value)
			return value, evsRates.read(value) != 0
		},
	}
}

// respellRates mends what real peers write: "8.0", and ranges whose ends lack
// their decimals, such as "24-96".
func respellRates(value string) string {
	ends := strings.SplitN(value, "-", 2)
	for i := range ends {
		ends[i] = strings.TrimSuffix(scan.Trim(ends[i]), ".0")
		for _, rate := range evsRates {
			if len(ends) == 2 && strings.HasPrefix(rate, ends[i]+".") {
				ends[i] = rate
			}
		}
	}
	return strings.Join(ends, "-")
}

// evsBandwidthValues also reads wb-swb and wb-fb, which are not defined but which
// Android and rtpengine know.
func evsBandwidthValues() Values {
	values := OneOf("nb-swb", "nb-wb", "nb-fb", "swb", "wb", "nb", "fb", "wb-swb", "wb-fb")
	values.Allowed = "nb, wb, swb, fb, nb-wb, nb-swb or nb-fb"
	return values
}
