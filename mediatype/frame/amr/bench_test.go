package amr_test

import (
	"testing"
	"time"

	"github.com/sdpneg/sdpneg/mediatype/frame/amr"
	ft "github.com/sdpneg/sdpneg/mediatype/frame/internal/frametest"
)

// works handles a packet of two AMR-WB frames of 12.65 kbit/s, one new and one
// repeated. It is bandwidth-efficient where the name does not say otherwise.
func works() ([]byte, []ft.Work) {
	const format = "AMR-WB;max-red=20;mode-change-period=2;mode-change-neighbor=1"
	f, dst := frameOf(amr.Wideband, '2'), make([]byte, 0, 128)
	plain := amr.Layout{Codec: amr.Wideband}
	payload, stored := pack(plain, f, f), ft.Must(amr.AppendStored(nil, amr.Wideband, f, f))

	var all []ft.Work
	for _, c := range []struct {
		name   string
		layout amr.Layout
	}{
		{"", plain},
		{"Aligned", amr.Layout{Codec: amr.Wideband, OctetAlign: true}},
		{"WithOptions", amr.Layout{Codec: amr.Wideband, CRC: true, RobustSorting: true, Interleaving: 2}},
	} {
		payload := pack(c.layout, f, f)
		p := ft.Must(parse(0, payload, c.layout))
		all = append(all,
			ft.Work{Name: "Parse" + c.name, Do: func() { ft.Must(0, p.Parse(0, payload, c.layout)) }},
			ft.Work{Name: "Append" + c.name, Do: func() { ft.Must(p.Append(dst, c.layout)) }})
	}
	send := func(format string, config amr.SenderConfig) func() {
		s := newSender(format, config)
		return func() { ft.Must(s.Send(f)) }
	}
	receive := func(config amr.ReceiverConfig) func() {
		r, timestamp := newReceiver(format, config), uint32(0)
		return func() { timestamp += 320; ft.Must(r.Receive(timestamp, payload)) }
	}
	frames, recorder, recorded := make([]amr.Frame, 2), amr.Recorder{Layout: plain}, f
	return payload, append(all,
		ft.Work{Name: "ParseStored", Do: func() { ft.Must(amr.ParseStored(frames[:0], 0, stored, plain)) }},
		ft.Work{Name: "AppendStored", Do: func() { ft.Must(amr.AppendStored(dst, amr.Wideband, f, f)) }},
		ft.Work{Name: "Record", Do: func() { recorded.Timestamp += 320; ft.Must(recorder.Append(dst, recorded)) }},
		ft.Work{Name: "Send", Do: send(format, amr.SenderConfig{Redundancy: 1})},
		ft.Work{Name: "SendInterleaved", Do: send("AMR-WB;interleaving=4;ptime=40", amr.SenderConfig{Interleave: 2})},
		ft.Work{Name: "Receive", Do: receive(amr.ReceiverConfig{})},
		ft.Work{Name: "ReceiveInOrder", Do: receive(amr.ReceiverConfig{Reorder: 60 * time.Millisecond})},
	)
}

func TestNoAllocationPerPacket(t *testing.T) {
	ft.NoAllocations(t, works)
}

func BenchmarkPacket(b *testing.B) {
	payload, all := works()
	ft.Benchmark(b, payload, all)
}
