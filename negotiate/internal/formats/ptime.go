package formats

import (
	"cmp"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
)

const defaultPtime = 20 * time.Millisecond // RFC 3551 §4.2

// Times are the ptime and the maxptime of one direction, in microseconds.
type Times struct{ ptime, maxPtime uint32 }

// TimesOf returns the given packet times.
func TimesOf(ptime, maxPtime time.Duration) Times {
	return Times{ptime: uint32(ptime.Microseconds()), maxPtime: uint32(maxPtime.Microseconds())}
}

// Durations returns the packet times.
func (t Times) Durations() (ptime, maxPtime time.Duration) {
	return time.Duration(t.ptime) * time.Microsecond, time.Duration(t.maxPtime) * time.Microsecond
}

// shorter returns the shorter of two bounds, of which zero is none.
func shorter(a, b time.Duration) time.Duration {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}

func frameOf(e *catalog.Encoding, params fmtp.Params) time.Duration {
	if of := e.Subtype.FrameOf; of != nil {
		return of(e.With(params))
	}
	return e.Subtype.Frame
}

// wholeFrames rounds a packet time down to whole frames, but to at least one. Zero stays zero.
func wholeFrames(d, frame time.Duration) time.Duration {
	if d == 0 || frame <= 0 || d == frame {
		return d
	}
	return max(d-d%frame, frame)
}

// statePacketTimes sets the ptime and maxptime that our section states.
func (s *Supported) statePacketTimes(ours *section.Section) {
	if s.Ptime == 0 && s.MaxPtime == 0 {
		return
	}
	ptime, frame := s.Ptime, time.Duration(0)
	if codec := ours.FirstCodec(); codec != nil {
		if frame = frameOf(codec.Encoding, codec.Params); ptime != 0 && s.MaxPtime == 0 {
			ptime = shorter(ptime, codec.Subtype.MaxPtime) // the bound that applies where none is written
		}
	}
	ours.Ptime, ours.MaxPtime = wholeFrames(ptime, frame), wholeFrames(s.MaxPtime, frame)
}

// statedTimes is what two sections say of the packets of one direction. Zero is unsaid.
type statedTimes struct{ wish, bound time.Duration }

// timesToward takes the receiver's wish, or else the sender's, and the receiver's bound
// (RFC 3264 §6.1).
func timesToward(receiver, sender *section.Section) statedTimes {
	return statedTimes{wish: cmp.Or(receiver.Ptime, sender.Ptime), bound: receiver.MaxPtime}
}

// of returns the packet times of a format, and whether the bound holds a frame.
func (t statedTimes) of(e *catalog.Encoding, params fmtp.Params) (Times, bool) {
	wish, bound := cmp.Or(t.wish, e.Subtype.Ptime, defaultPtime), cmp.Or(t.bound, e.Subtype.MaxPtime)
	ptime := wholeFrames(shorter(wish, bound), frameOf(e, params))
	if bound != 0 && ptime > bound {
		return TimesOf(ptime, ptime), false
	}
	return TimesOf(ptime, bound), true
}
