package sdptext

import (
	"math"
	"strings"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// The readers of t=, r= and z= report whether the line is well formed. One that
// is not is left out.

func (r *reader) timing(value string) bool {
	var start, stop uint64
	if value != "0 0" {
		from, rest := r.word(value)
		to, rest := r.word(rest)
		var startOK, stopOK bool
		start, startOK = scan.Decimal[uint64](from, math.MaxUint64)
		stop, stopOK = scan.Decimal[uint64](to, math.MaxUint64)
		if !startOK || !stopOK || rest != "" {
			return false
		}
	}
	all := &r.doc.Description
	all.TimeDescriptions = append(all.TimeDescriptions, sdp.TimeDescription{Timing: sdp.Timing{StartTime: start, StopTime: stop}})
	return true
}

func (r *reader) repeat(value string) bool {
	var spans []int64
	for value != "" {
		var word string
		word, value = r.word(value)
		span, ok := typedTime(word)
		if !ok {
			return false
		}
		spans = append(spans, span)
	}
	times := r.doc.Description.TimeDescriptions
	if len(spans) < 3 || spans[0] == 0 || len(times) == 0 {
		return false
	}
	last := &times[len(times)-1]
	last.RepeatTimes = append(last.RepeatTimes, sdp.RepeatTime{Interval: spans[0], Duration: spans[1], Offsets: spans[2:]})
	return true
}

func (r *reader) zones(value string) bool {
	var zones []sdp.TimeZone
	for more := true; more; more = value != "" {
		var when, shift string
		when, value = r.word(value)
		shift, value = r.word(value)
		shift, back := strings.CutPrefix(shift, "-")
		at, atOK := scan.Decimal[uint64](when, math.MaxUint64)
		offset, offsetOK := typedTime(shift)
		if !atOK || !offsetOK {
			return false
		}
		if back {
			offset = -offset
		}
		zones = append(zones, sdp.TimeZone{AdjustmentTime: at, Offset: offset})
	}
	r.doc.Description.TimeZones = append(r.doc.Description.TimeZones, zones...)
	return true
}

// typedTime reads seconds, or days, hours or minutes with their letter
// (RFC 8866 §5.10).
func typedTime(word string) (seconds int64, ok bool) {
	unit := uint64(1)
	if word != "" {
		if i := strings.IndexByte("smhd", word[len(word)-1]); i >= 0 {
			unit, word = [...]uint64{1, 60, 3600, 86400}[i], word[:len(word)-1]
		}
	}
	n, ok := scan.Decimal[uint64](word, math.MaxInt64/unit)
	return int64(n * unit), ok
}
