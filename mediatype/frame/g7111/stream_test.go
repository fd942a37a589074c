package g7111_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/mediatype/frame"
	"github.com/sdpneg/sdpneg/mediatype/frame/g7111"
	ft "github.com/sdpneg/sdpneg/mediatype/frame/internal/frametest"
)

func summary(payload []byte) string {
	frames := ft.Must(g7111.Parse(nil, 0, payload))
	return fmt.Sprint(len(frames), "×", frames[0].Mode)
}

func TestSenderKeepsToTheAgreement(t *testing.T) {
	five := slices.Repeat([]g7111.Frame{r3}, 5)
	for name, c := range map[string]struct {
		payload mediatype.Payload
		config  g7111.SenderConfig
		frames  []g7111.Frame
		want    []string
	}{
		"20 ms by default": {ft.Payload("PCMA-WB", 0, 0), g7111.SenderConfig{}, five, []string{"0 4×R3", "320 1×R3"}},
		"maxptime":         {ft.Payload("PCMU-WB", 20, 15), g7111.SenderConfig{}, five, []string{"0 3×R3", "240 2×R3"}},
		"mode-set":         {ft.Payload("PCMA-WB;mode-set=3,1", 25, 0), g7111.SenderConfig{}, five, []string{"0 5×R2b"}},
		"wrap": {
			ft.Payload("PCMA-WB", 0, 0), g7111.SenderConfig{Timestamp: math.MaxUint32 - 79}, five,
			[]string{"4294967216 4×R3", "240 1×R3"},
		},
		"MTU by mode": {
			ft.Payload("PCMA-WB", 0, 0), g7111.SenderConfig{MTU: 133}, []g7111.Frame{r3, r3, r3, r1, r1, r1, r1},
			[]string{"0 2×R3", "160 1×R3", "240 3×R1", "480 1×R1"},
		},
		"lowered frames share a packet": {
			ft.Payload("PCMA-WB;mode-set=1", 0, 0), g7111.SenderConfig{}, []g7111.Frame{r3, r2a, r2b, r1}, []string{"0 4×R1"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := ft.Must(g7111.NewSender(c.payload, c.config))
			got := ft.Describe(nil, ft.Must(s.Send(c.frames...)), summary)
			ft.Equal(t, ft.Describe(got, s.Flush(), summary), c.want)
		})
	}
}

func TestOnlyThePacketAfterASilenceIsMarked(t *testing.T) {
	s := ft.Must(g7111.NewSender(ft.Payload("PCMA-WB", 10, 0), g7111.SenderConfig{}))
	got := ft.Describe(nil, ft.Must(s.Send(r1, r1, r1)), summary)
	got = ft.Describe(got, s.Skip(7), summary)
	got = ft.Describe(got, s.Flush(), summary)
	got = ft.Describe(got, ft.Must(s.Send(r1, r1, r1, r1)), summary)
	ft.Equal(t, got, []string{"0 2×R1", "160 1×R1", "800 M 2×R1", "960 2×R1"})
	ft.Equal(t, s.Timestamp(), 1120)
}

func TestRefusedFramesChangeNothing(t *testing.T) {
	s := ft.Must(g7111.NewSender(ft.Payload("PCMA-WB;mode-set=3", 5, 0), g7111.SenderConfig{}))
	ft.Fails(t, ft.Err(s.Send(r3, r2a)), frame.ErrNotAgreed, "mode 2 (R2a) is outside mode-set=3")
	ft.Fails(t, ft.Err(s.Send(r3, g7111.Frame{Mode: 200})), frame.ErrInvalid, "Mode(200)")
	ft.Equal(t, ft.Must(s.Send(r3)), []frame.Packet{{Type: 96, Payload: payloadOf(r2b, 1)}})
}

func TestSetModeLowersWithinTheSet(t *testing.T) {
	s := ft.Must(g7111.NewSender(ft.Payload("PCMA-WB;mode-set=3,4,2", 5, 0), g7111.SenderConfig{}))
	ft.Fails(t, s.SetMode(g7111.R1), frame.ErrNotAgreed, "R1")
	ft.Equal(t, s.Mode(), g7111.R2b)
	ft.Equal(t, s.SetMode(g7111.R2a), nil)
	ft.Equal(t, s.Mode(), g7111.R2a)
	ft.Equal(t, ft.Describe(nil, ft.Must(s.Send(r3, r2b)), summary), []string{"0 1×R2a", "80 1×R2b"})
}

func TestBadConfigurationIsRefused(t *testing.T) {
	for format, cause := range map[string]string{"PCMA": "want PCMA-WB or PCMU-WB", "PCMA-WB/8000": "8000", "PCMU-WB;mode-set=5": "mode-set"} {
		ft.Fails(t, ft.Err(g7111.NewSender(ft.Payload(format, 0, 0), g7111.SenderConfig{})), frame.ErrConfig, cause)
		ft.Fails(t, ft.Err(g7111.NewReceiver(ft.Payload(format, 0, 0), g7111.ReceiverConfig{})), frame.ErrConfig, cause)
	}
	p := ft.Payload("PCMA-WB;mode-set=1,4", 0, 0)
	ft.Fails(t, ft.Err(g7111.NewSender(p, g7111.SenderConfig{MTU: 72})), frame.ErrConfig, "73 octets")
	ft.Fails(t, ft.Err(g7111.NewReceiver(p, g7111.ReceiverConfig{Reorder: -1})), frame.ErrConfig, "Reorder")
}

func TestZeroValuesDoNothing(t *testing.T) {
	var s g7111.Sender
	var r g7111.Receiver
	ft.Fails(t, ft.Err(s.Send(r1)), frame.ErrConfig, "NewSender")
	ft.Fails(t, ft.Err(r.Receive(0, payloadOf(r1, 1))), frame.ErrConfig, "NewReceiver")
	ft.Equal(t, len(s.Skip(1))+len(s.Payload(1200, l0))+len(r.Flush()), 0)
}

func TestReceiverHoldsToTheModeSetAndOrders(t *testing.T) {
	r := ft.Must(g7111.NewReceiver(ft.Payload("PCMA-WB;mode-set=4,1", 0, 0), g7111.ReceiverConfig{Reorder: time.Second}))
	ft.Fails(t, ft.Err(r.Receive(160, payloadOf(r2a, 1))), frame.ErrNotAgreed, "mode-set=4,1")
	ft.Fails(t, ft.Err(r.Receive(160, nil)), frame.ErrMalformed, "")
	ft.Equal(t, ft.Must(r.Receive(0, payloadOf(r3, 2))), nil)
	ft.Equal(t, ft.Must(r.Receive(0, payloadOf(r3, 2))), nil)
	ft.Equal(t, ft.Must(r.Receive(math.MaxUint32-79, payloadOf(r1, 1))), nil)
	ft.Equal(t, r.Flush(), []g7111.Frame{at(math.MaxUint32-79, r1), r3, at(80, r3)})
}

func TestPayloaderAndDepacketizer(t *testing.T) {
	p := ft.Payload("PCMA-WB;mode-set=3", 5, 15)
	s, r := ft.Must(g7111.NewSender(p, g7111.SenderConfig{})), ft.Must(g7111.NewReceiver(p, g7111.ReceiverConfig{}))
	ft.Equal(t, s.Payload(1200, bytes.Repeat(r2b.Data, 4)), [][]byte{payloadOf(r2b, 3), payloadOf(r2b, 1)})
	ft.Equal(t, s.Payload(1200, r3.Data), nil)
	ft.Equal(t, ft.Must(r.Unmarshal(append(payloadOf(r2b, 1), 0))), r2b.Data)
	ft.Equal(t, r.Mode(), g7111.R2b)
	ft.Equal(t, r.IsPartitionHead(nil) && r.IsPartitionTail(false, nil), true)
}

// works handles a packet of 20 ms in R3.
func works() ([]byte, []ft.Work) {
	p, payload := ft.Payload("PCMA-WB", 0, 0), payloadOf(r3, 4)
	frames, dst, set := ft.Must(g7111.Parse(nil, 0, payload)), make([]byte, 0, 256), fmtp.NewModeSet(3)
	s := ft.Must(g7111.NewSender(p, g7111.SenderConfig{}))
	receive := func(config g7111.ReceiverConfig) func() {
		r, timestamp := ft.Must(g7111.NewReceiver(p, config)), uint32(0)
		return func() { timestamp += 320; ft.Must(r.Receive(timestamp, payload)) }
	}
	return payload, []ft.Work{
		{Name: "Parse", Do: func() { ft.Must(g7111.Parse(frames[:0], 0, payload)) }},
		{Name: "Append", Do: func() { ft.Must(g7111.Append(dst, frames...)) }},
		{Name: "Lower", Do: func() { ft.Must(g7111.Lower(dst, payload, set)) }},
		{Name: "AppendG711", Do: func() { ft.Must(g7111.AppendG711(dst, frames...)) }},
		{Name: "Send", Do: func() { ft.Must(s.Send(frames...)) }},
		{Name: "Receive", Do: receive(g7111.ReceiverConfig{})},
		{Name: "ReceiveInOrder", Do: receive(g7111.ReceiverConfig{Reorder: 60 * time.Millisecond})},
	}
}

func TestNoAllocationPerPacket(t *testing.T) {
	ft.NoAllocations(t, works)
}

func BenchmarkPacket(b *testing.B) {
	payload, all := works()
	ft.Benchmark(b, payload, all)
}
