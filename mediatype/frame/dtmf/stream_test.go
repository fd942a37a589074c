package dtmf_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sdpneg/sdpneg/mediatype/frame"
	"github.com/sdpneg/sdpneg/mediatype/frame/dtmf"
	ft "github.com/sdpneg/sdpneg/mediatype/frame/internal/frametest"
)

const ms = time.Millisecond

func report(payload []byte) string {
	f := ft.Must(dtmf.Parse(nil, 0, payload))[0]
	if f.End {
		return fmt.Sprintf("%v:%dE", f.Code, f.Duration)
	}
	return fmt.Sprintf("%v:%d", f.Code, f.Duration)
}

func newSender(format string, ptime int) *dtmf.Sender {
	return ft.Must(dtmf.NewSender(ft.Payload(format, ptime, 0), dtmf.SenderConfig{}))
}

func newReceiver(format string) *dtmf.Receiver {
	return ft.Must(dtmf.NewReceiver(ft.Payload(format, 0, 0), dtmf.ReceiverConfig{}))
}

// drain ticks until the sender is idle.
func drain(s *dtmf.Sender, timestamp, step uint32) (packets []frame.Packet) {
	for ; s.Busy(); timestamp += step {
		for _, p := range s.Tick(timestamp) {
			p.Payload = slices.Clone(p.Payload)
			packets = append(packets, p)
		}
	}
	return packets
}

func lines(packets []frame.Packet) string {
	return strings.Join(ft.Describe(nil, packets, report), ", ")
}

// The RFC's sender defers the E bit where an event ends with an interval, which is
// optional. Ours knows the length and sets it at once.
func TestSenderDialsTheExampleOfTable5(t *testing.T) {
	s := newSender("telephone-event", 50)
	for _, c := range []struct {
		start uint32
		event dtmf.Event
		want  string
	}{
		{0, dtmf.Event{Code: 9, Duration: 200 * ms}, "0 M 9:400, 0 9:800, 0 9:1200, 0 9:1600E, 0 9:1600E, 0 9:1600E"},
		{7040, dtmf.Event{Code: 1, Duration: 250 * ms}, "7040 M 1:400, 7040 1:800, 7040 1:1200, 7040 1:1600, 7040 1:2000E, 7040 1:2000E, 7040 1:2000E"},
		{11200, dtmf.Event{Code: 1, Duration: 220 * ms}, "11200 M 1:400, 11200 1:800, 11200 1:1200, 11200 1:1600, 11200 1:1760E, 11200 1:1760E, 11200 1:1760E"},
	} {
		ft.Equal(t, s.Queue(c.event), nil)
		ft.Equal(t, lines(drain(s, c.start, 400)), c.want)
	}
}

func TestQueuedEventsKeepTheirPause(t *testing.T) {
	for name, c := range map[string]struct {
		pause      time.Duration
		step, want uint32
	}{
		"50 ms by default":         {0, 160, 1280},
		"longer":                   {200 * ms, 160, 2400},
		"shorter than the repeats": {ms, 160, 1120},
		"the audio clock stands":   {0, 0, 1280},
	} {
		t.Run(name, func(t *testing.T) {
			s := ft.Must(dtmf.NewSender(ft.Payload("telephone-event", 0, 0), dtmf.SenderConfig{Pause: c.pause}))
			ft.Equal(t, s.Dial("dd"), nil)
			packets := drain(s, math.MaxUint32, c.step)
			ft.Equal(t, len(packets), 14)
			ft.Equal(t, packets[7], frame.Packet{Type: 96, Marker: true, Timestamp: c.want - 1, Payload: ft.Hex("0f0a00a0")})
		})
	}
}

func TestStopAndFlushEndAnEvent(t *testing.T) {
	s := newSender("telephone-event/16000", 50)
	ft.Equal(t, s.Queue(dtmf.Event{Code: 1}, dtmf.Event{Code: 2}), nil)
	ft.Equal(t, lines(s.Tick(0)), "0 M 1:800")
	s.Stop()
	s.Stop()
	s.Stop()
	ft.Equal(t, lines(drain(s, 800, 800)), "0 1:800E, 0 1:800E, 0 1:800E, 3200 M 2:800, 3200 2:1600E, 3200 2:1600E, 3200 2:1600E")

	ft.Equal(t, s.Dial("34"), nil)
	ft.Equal(t, lines(s.Tick(9000)), "9000 M 3:800")
	ft.Equal(t, lines(s.Flush()), "9000 3:800E, 9000 3:800E, 9000 3:800E")
	ft.Equal(t, s.Busy(), false)
}

func TestLongEventGoesOnInSegments(t *testing.T) {
	s := newSender("telephone-event/48000", 500)
	ft.Equal(t, s.Queue(dtmf.Event{Code: 5, Duration: 2 * time.Second}), nil)
	ft.Equal(t, lines(drain(s, 0, 24000)),
		"0 M 5:24000, 0 5:48000, 0 5:65535, 0 5:65535, 0 5:65535, 65535 5:30465E, 65535 5:30465E, 65535 5:30465E")
}

func TestEventsSurviveTheLossOfTwoPacketsInThree(t *testing.T) {
	const format = "telephone-event/48000;0-16"
	sent := []dtmf.Event{{Code: 1, Duration: 40 * ms}, {Code: 1, Volume: 7, Duration: 5 * time.Second}, {Code: 1, Duration: 70 * ms}, {Code: 16, Duration: ms}}
	s := newSender(format, 20)
	ft.Equal(t, s.Queue(sent...), nil)
	packets := drain(s, math.MaxUint32-100000, 960)
	for phase := range 3 {
		r := newReceiver(format)
		var ended []dtmf.Event
		begun := 0
		for i := phase; i < len(packets); i += 3 {
			for _, e := range ft.Must(r.Receive(packets[i].Timestamp, packets[i].Payload)) {
				if e.Begin {
					begun++
				}
				if e.End {
					ended = append(ended, dtmf.Event{Code: e.Code, Volume: e.Volume, Duration: e.Duration})
				}
			}
		}
		ft.Equal(t, ended, sent)
		ft.Equal(t, begun, len(sent))
	}
}

func TestReceiverGivesEachEventOnce(t *testing.T) {
	// A packet is "timestamp payload". An event is "code@timestamp+ticks", in
	// brackets where it begins and ends.
	for name, c := range map[string]struct{ packets, want string }{
		"repeated end":           {"0 010000a0, 0 01000140, 0 01800140, 0 01800140", "[1@0+160 1@0+320 1@0+320]"},
		"only the end":           {"0 01800140, 0 01800140", "[1@0+320]"},
		"reordered updates":      {"0 01000140, 0 010000a0, 0 01000140, 0 018001e0, 0 01000190", "[1@0+320 1@0+480]"},
		"lost end":               {"0 010000a0, 800 010000a0, 0 01800140, 800 01800140", "[1@0+160 1@0+160] [1@800+160 1@800+320]"},
		"overtaken event":        {"800 020000a0, 0 010000a0, 0 01800140, 800 02800140", "[2@800+160 [1@0+160] 2@800+320]"},
		"old copies in a row":    {"0 018000a0, 800 028000a0, 24800 038000a0, 0 018000a0, 800 028000a0", "[1@0+160] [2@800+160] [3@24800+160]"},
		"jump back":              {"900000 020000a0, 0 010000a0, 0 01800140", "[2@900000+160 2@900000+160] [1@0+160 1@0+320]"},
		"no restart after flush": {"0 010000a0, flush, flush, 0 01000140, 0 01800140", "[1@0+160 1@0+160]"},
		"zero duration":          {"0 01000000, 0 20000000", "[event 32@0+0"},
		"packed events":          {"0 018000a0018000a0020000a0", "[1@0+160] [1@160+160] [2@320+160"},
		"timestamp used again":   {"0 018000a0, 0 028000a0", "[1@0+160] [2@0+160]"},
		"segment end lost":       {"0 0100ff00, 65535 01000001, 0 0100ffff, 65535 01800009", "[1@0+65280 1@0+65536 1@0+65544]"},
		"short segments":         {"0 01003fff, 16383 01800001", "[1@0+16383 1@0+16384]"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newReceiver("telephone-event;0-15,32")
			var got []string
			for packet := range strings.SplitSeq(c.packets, ", ") {
				var events []dtmf.Event
				if packet == "flush" {
					events = r.Flush()
				} else {
					var timestamp uint32
					var payload []byte
					ft.Must(fmt.Sscanf(packet, "%d %x", &timestamp, &payload))
					events = ft.Must(r.Receive(timestamp, payload))
				}
				for _, e := range events {
					got = append(got, fmt.Sprintf("%s%v@%d+%d%s", map[bool]string{true: "["}[e.Begin],
						e.Code, e.Timestamp, e.Duration*8000/time.Second, map[bool]string{true: "]"}[e.End]))
				}
			}
			ft.Equal(t, strings.Join(got, " "), c.want)
		})
	}
}

func TestMisuseIsRefused(t *testing.T) {
	good := ft.Payload("telephone-event;0-11", 50, 30)
	ft.Fails(t, ft.Err(dtmf.NewSender(ft.Payload("PCMA", 0, 0), dtmf.SenderConfig{})), frame.ErrConfig, "want telephone-event")
	ft.Fails(t, ft.Err(dtmf.NewSender(good, dtmf.SenderConfig{Pause: -1})), frame.ErrConfig, "Pause")
	ft.Fails(t, ft.Err(dtmf.NewSender(ft.Payload("telephone-event", 9000, 0), dtmf.SenderConfig{})), frame.ErrConfig, "72000 ticks")
	ft.Fails(t, ft.Err(dtmf.NewReceiver(ft.Payload("telephone-event;0-256", 0, 0), dtmf.ReceiverConfig{})), frame.ErrConfig, "0-256")

	s := ft.Must(dtmf.NewSender(good, dtmf.SenderConfig{}))
	ft.Equal(t, s.Interval(), 30*ms)
	ft.Fails(t, s.Dial("1A"), frame.ErrNotAgreed, "code 12 is outside the events 0-11")
	ft.Fails(t, s.Dial("1x"), frame.ErrInvalid, "'x'")
	ft.Fails(t, s.Queue(dtmf.Event{}, dtmf.Event{Volume: 64}), frame.ErrInvalid, "volume")
	ft.Fails(t, s.Queue(dtmf.Event{Duration: -1}), frame.ErrInvalid, "negative")
	ft.Equal(t, s.Busy(), false)

	r := newReceiver("telephone-event")
	ft.Fails(t, ft.Err(r.Receive(0, ft.Hex("018000a0 100000a0"))), frame.ErrNotAgreed, "code 16")
	ft.Fails(t, ft.Err(r.Receive(0, []byte{1})), frame.ErrMalformed, "1 octets")
	ft.Equal(t, len(ft.Must(r.Receive(0, ft.Hex("018000a0")))), 1)

	s, r = new(dtmf.Sender), new(dtmf.Receiver)
	ft.Fails(t, s.Dial("1"), frame.ErrConfig, "NewSender")
	ft.Fails(t, ft.Err(r.Receive(0, ft.Hex("018000a0"))), frame.ErrConfig, "NewReceiver")
	ft.Equal(t, len(s.Tick(0))+len(s.Flush())+len(r.Flush()), 0)
}

// FuzzReceiver plays packets of a timestamp step and a report. Every event must
// begin once and end once, and a duplicate must bring no news.
func FuzzReceiver(f *testing.F) {
	f.Add(ft.Hex("00000000 0100ffff 0000ffff 018000a0 ffffff00 020000a0"))
	f.Fuzz(func(t *testing.T, data []byte) {
		r := newReceiver("telephone-event;0-255")
		open := map[[2]uint32]int{}
		check := func(events []dtmf.Event) {
			for _, e := range events {
				key := [2]uint32{e.Timestamp, uint32(e.Code)}
				if e.Begin {
					open[key]++
				}
				if open[key] != 1 {
					t.Fatalf("%+v is open %d times", e, open[key])
				}
				if e.End {
					delete(open, key)
				}
			}
		}
		var timestamp uint32
		for ; len(data) >= 8; data = data[8:] {
			timestamp += binary.BigEndian.Uint32(data)
			check(ft.Must(r.Receive(timestamp, data[4:8])))
			ft.Equal(t, len(ft.Must(r.Receive(timestamp, data[4:8]))), 0)
		}
		check(r.Flush())
		ft.Equal(t, len(open), 0)
	})
}

func works() ([]byte, []ft.Work) {
	payload := ft.Hex("018a0320")
	frames, dst := ft.Must(dtmf.Parse(nil, 0, payload)), make([]byte, 0, 4)
	s, r := newSender("telephone-event", 0), newReceiver("telephone-event")
	var sent, received uint32
	return payload, []ft.Work{
		{Name: "Parse", Do: func() { ft.Must(dtmf.Parse(frames[:0], 0, payload)) }},
		{Name: "Append", Do: func() { ft.Must(dtmf.Append(dst, frames...)) }},
		{Name: "Tick", Do: func() {
			if !s.Busy() {
				ft.Must(0, s.Queue(dtmf.Event{Code: 1, Duration: 100 * ms}))
			}
			sent += 160
			s.Tick(sent)
		}},
		{Name: "Receive", Do: func() { received++; ft.Must(r.Receive(received/7*1600, payload)) }},
	}
}

func TestNoAllocationPerPacket(t *testing.T) {
	ft.NoAllocations(t, works)
}

func BenchmarkPacket(b *testing.B) {
	payload, all := works()
	ft.Benchmark(b, payload, all)
}
