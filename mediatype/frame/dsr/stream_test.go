package dsr_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/mediatype/frame"
	"github.com/sdpneg/sdpneg/mediatype/frame/dsr"
	ft "github.com/sdpneg/sdpneg/mediatype/frame/internal/frametest"
)

// pair returns a pair whose first octet is a letter, or a null pair for '0'.
func pair(e dsr.FrontEnd, letter byte) dsr.Frame {
	f := dsr.Frame{FrontEnd: e, Data: make([]byte, e.FrameSize())}
	f.Data[0] = letter - '0'
	return f
}

func TestPairsHaveTheirSizeAndTicks(t *testing.T) {
	for name, size := range map[string]int{"dsr-es201108": 12, "dsr-es202050": 12, "dsr-es202211": 14, "dsr-es202212": 14} {
		for rate, ticks := range map[string]uint32{"": 160, "/11000": 220, ";rate=16000": 320} {
			format := strings.ToUpper(name) + rate
			layout := ft.Must(dsr.LayoutOf(mediatype.MustParse(format)))
			ft.Equal(t, layout.FrontEnd.String(), name)

			data := bytes.Repeat([]byte{0xfa}, size) // wrong CRCs, and padding set
			payload := slices.Concat(data, data)
			want := []dsr.Frame{{Timestamp: math.MaxUint32, FrontEnd: layout.FrontEnd, Data: data}, {Timestamp: ticks - 1, FrontEnd: layout.FrontEnd, Data: data}}
			ft.Equal(t, ft.Must(dsr.Parse(nil, math.MaxUint32, payload, layout)), want)

			r := ft.Must(dsr.NewReceiver(ft.Payload(format, 0, 0), dsr.ReceiverConfig{}))
			ft.Equal(t, ft.Must(r.Receive(math.MaxUint32, payload)), want)
			ft.Equal(t, ft.Must(r.Receive(ticks-1, data)), nil)
			for _, n := range []int{0, size - 1, size + 1} {
				ft.Fails(t, ft.Err(r.Receive(0, payload[:n])), frame.ErrMalformed, fmt.Sprint(n, " octets"))
			}

			payload[size-1], payload[2*size-1] = 0x0a, 0x0a
			ft.Equal(t, ft.Must(dsr.Append(nil, want...)), payload)
		}
	}
}

func TestNullPair(t *testing.T) {
	for _, c := range []struct {
		frontEnd dsr.FrontEnd
		data     string
		want     bool
	}{
		{dsr.ES201108, "0000000000000000000000 00", true},
		{dsr.ES202050, "0000000000000000000000 0b", true},
		{dsr.ES202050, "0000000000000000000080 00", false},
		{dsr.ES202211, "0000000000000000000000 000000", true},
		{dsr.ES202211, "0000000000000000000000 0000f0", true},
		{dsr.ES202211, "0000000000000000000000 010000", false},
		{dsr.ES202212, "0000000000000000000000 000100", false},
		{dsr.ES202212, "0000000000000000000000 000008", false},
		{dsr.ES202212, "", false},
	} {
		if got := (dsr.Frame{FrontEnd: c.frontEnd, Data: ft.Hex(c.data)}).IsNull(); got != c.want {
			t.Errorf("%v %s: IsNull is %v", c.frontEnd, c.data, got)
		}
	}
}

func TestSenderKeepsToSegmentsAndTheAgreement(t *testing.T) {
	const name = "dsr-es202050"
	for title, c := range map[string]struct {
		payload mediatype.Payload
		config  dsr.SenderConfig
		calls   string // of Send; "|" flushes, "_" skips ten pairs and "$" ends the segment
		want    string
	}{
		"maxptime is 80 by default": {ft.Payload(name, 200, 0), dsr.SenderConfig{}, "abcde |", "0 M abcd, 640 e"},
		"MTU":                       {ft.Payload(name, 80, 0), dsr.SenderConfig{MTU: 47}, "abcd", "0 M ab, 320 cd"},
		"11 kHz across the wrap":    {ft.Payload(name+"/11000", 0, 0), dsr.SenderConfig{Timestamp: math.MaxUint32}, "ab", "4294967295 M a, 219 b"},
		"null pairs end a packet":   {ft.Payload(name, 80, 0), dsr.SenderConfig{}, "a00b c0 0", "0 M a00, 480 M bc0, 960 0"},
		"EndSegment and Skip":       {ft.Payload(name, 60, 0), dsr.SenderConfig{}, "a $ _ b _ c | d |", "0 M a0, 1920 M b, 3680 M c, 3840 d"},
		"continuous":                {ft.Payload(name, 0, 0), dsr.SenderConfig{Continuous: true}, "a0b", "0 a, 160 0, 320 b"},
	} {
		t.Run(title, func(t *testing.T) {
			body := func(payload []byte) (text string) {
				for data := range slices.Chunk(payload, 12) {
					text += string(data[0] + '0')
				}
				return text
			}
			s := ft.Must(dsr.NewSender(c.payload, c.config))
			var got []string
			for call := range strings.FieldsSeq(c.calls) {
				switch call {
				case "|":
					got = ft.Describe(got, s.Flush(), body)
				case "_":
					got = ft.Describe(got, s.Skip(10), body)
				case "$":
					got = ft.Describe(got, s.EndSegment(), body)
				default:
					var frames []dsr.Frame
					for _, letter := range []byte(call) {
						frames = append(frames, pair(dsr.ES202050, letter))
					}
					got = ft.Describe(got, ft.Must(s.Send(frames...)), body)
				}
			}
			ft.Equal(t, strings.Join(got, ", "), c.want)
		})
	}
}

func TestReceiverPutsPairsInOrder(t *testing.T) {
	r := ft.Must(dsr.NewReceiver(ft.Payload("dsr-es202212/16000", 0, 0), dsr.ReceiverConfig{Reorder: time.Second}))
	a, null := pair(dsr.ES202212, 'a'), pair(dsr.ES202212, '0')
	null.Timestamp = 320
	ft.Must(r.Receive(320, null.Data))
	ft.Must(r.Receive(0, a.Data))
	ft.Equal(t, r.Flush(), []dsr.Frame{a, null})
}

func TestMisuseIsRefused(t *testing.T) {
	good, a, other := ft.Payload("dsr-es202050", 0, 0), pair(dsr.ES202050, 'a'), pair(dsr.ES201108, 'a')
	ft.Fails(t, ft.Err(dsr.NewSender(ft.Payload("dsr-es202050/11025", 0, 0), dsr.SenderConfig{})), frame.ErrConfig, "11025")
	ft.Fails(t, ft.Err(dsr.NewSender(good, dsr.SenderConfig{MTU: 23})), frame.ErrConfig, "24 octets")
	ft.Fails(t, ft.Err(dsr.NewReceiver(ft.Payload("PCMU", 0, 0), dsr.ReceiverConfig{})), frame.ErrConfig, "want dsr-es201108 or")
	ft.Fails(t, ft.Err(dsr.NewReceiver(good, dsr.ReceiverConfig{Reorder: -1})), frame.ErrConfig, "Reorder")
	ft.Fails(t, ft.Err(dsr.Parse(nil, 0, a.Data, dsr.Layout{})), frame.ErrConfig, "FrontEnd(0)")
	ft.Fails(t, ft.Err(dsr.Parse(nil, 0, a.Data, dsr.Layout{FrontEnd: dsr.ES202050, Clock: 1})), frame.ErrConfig, "1 Hz")
	ft.Fails(t, ft.Err(dsr.Append(nil)), frame.ErrInvalid, "at least one")
	ft.Fails(t, ft.Err(dsr.Append(nil, dsr.Frame{})), frame.ErrInvalid, "0 octets")
	ft.Fails(t, ft.Err(dsr.Append(nil, a, other)), frame.ErrInvalid, "dsr-es201108 in a payload of dsr-es202050")

	s := ft.Must(dsr.NewSender(good, dsr.SenderConfig{}))
	ft.Fails(t, ft.Err(s.Send(a, other)), frame.ErrNotAgreed, "dsr-es201108")
	ft.Equal(t, s.Timestamp(), 0)

	s, r := new(dsr.Sender), new(dsr.Receiver)
	ft.Fails(t, ft.Err(s.Send(a)), frame.ErrConfig, "NewSender")
	ft.Fails(t, ft.Err(r.Unmarshal(a.Data)), frame.ErrConfig, "NewReceiver")
	ft.Equal(t, len(s.EndSegment())+len(s.Skip(1))+len(s.Payload(1200, a.Data))+len(r.Flush()), 0)
}

func TestPayloaderAndDepacketizer(t *testing.T) {
	p := ft.Payload("dsr-es202211", 0, 0)
	s, r := ft.Must(dsr.NewSender(p, dsr.SenderConfig{})), ft.Must(dsr.NewReceiver(p, dsr.ReceiverConfig{}))
	clean := append(bytes.Repeat([]byte{0xff}, 13), 0x0f)
	ft.Equal(t, s.Payload(1200, bytes.Repeat([]byte{0xff}, 5*14)), [][]byte{bytes.Repeat(clean, 4), clean})
	ft.Equal(t, ft.Must(r.Unmarshal(clean)), clean)
	ft.Equal(t, r.IsPartitionHead(clean) && r.IsPartitionTail(false, clean), true)
}

func FuzzParse(f *testing.F) {
	for _, e := range frontEnds {
		f.Add(bytes.Repeat([]byte{0xa7}, 2*e.FrameSize()), uint8(e))
	}
	f.Fuzz(func(t *testing.T, payload []byte, frontEnd uint8) {
		e := frontEnds[(frontEnd-1)%4]
		frames, err := dsr.Parse(nil, 0, payload, dsr.Layout{FrontEnd: e})
		if err != nil {
			ft.Fails(t, err, frame.ErrMalformed, "")
			return
		}
		want := slices.Clone(payload)
		var packed []byte
		for _, f := range frames {
			packed = ft.Must(ft.Must(f.Unpack()).Pack(packed, e))
			want[len(packed)-1] &= 0x0f
		}
		if !bytes.Equal(packed, want) || !bytes.Equal(ft.Must(dsr.Append(nil, frames...)), want) {
			t.Errorf("%x did not come back", payload)
		}
	})
}

// works handles a packet of four pairs of the largest front-end.
func works() ([]byte, []ft.Work) {
	p, payload := ft.Payload("dsr-es202212", 80, 0), bytes.Repeat([]byte{0x05}, 4*14)
	layout := dsr.Layout{FrontEnd: dsr.ES202212}
	frames, dst := ft.Must(dsr.Parse(nil, 0, payload, layout)), make([]byte, 0, 64)
	params := ft.Must(frames[0].Unpack())
	s, r := ft.Must(dsr.NewSender(p, dsr.SenderConfig{})), ft.Must(dsr.NewReceiver(p, dsr.ReceiverConfig{}))
	var timestamp uint32
	return payload, []ft.Work{
		{Name: "Parse", Do: func() { ft.Must(dsr.Parse(frames[:0], 0, payload, layout)) }},
		{Name: "Append", Do: func() { ft.Must(dsr.Append(dst, frames...)) }},
		{Name: "Unpack", Do: func() { ft.Must(frames[0].Unpack()) }},
		{Name: "Pack", Do: func() { ft.Must(params.Pack(dst, dsr.ES202212)) }},
		{Name: "Send", Do: func() { ft.Must(s.Send(frames...)) }},
		{Name: "Receive", Do: func() { timestamp += 640; ft.Must(r.Receive(timestamp, payload)) }},
	}
}

func TestNoAllocationPerPacket(t *testing.T) {
	ft.NoAllocations(t, works)
}

func BenchmarkPacket(b *testing.B) {
	payload, all := works()
	ft.Benchmark(b, payload, all)
}
