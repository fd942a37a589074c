package gsmhr_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/mediatype/frame"
	"github.com/sdpneg/sdpneg/mediatype/frame/gsmhr"
	ft "github.com/sdpneg/sdpneg/mediatype/frame/internal/frametest"
)

// In a script a small letter is speech, a capital SID and a dot No_Data.
func frameOf(letter byte) gsmhr.Frame {
	switch {
	case letter == '.':
		return noData
	case letter < 'a':
		return sid(letter)
	}
	return speech(letter)
}

func script(frames []gsmhr.Frame) string {
	var text []byte
	for _, f := range frames {
		text = append(text, append(f.Data, '.')[0])
	}
	return string(text)
}

func TestSenderFollowsTheRFC(t *testing.T) {
	const toc = "GSM-HR-08"
	for name, c := range map[string]struct {
		payload    mediatype.Payload
		redundancy int
		script     string // "|" flushes and "_" skips ten frames
		want       string
	}{
		"only the first packet is marked": {ft.Payload(toc, 0, 0), 0, "abc", "0 M a, 160 b, 320 c"},
		"figure 1":                        {ft.Payload(toc, 0, 0), 1, "abc|", "0 M a, 0 M ab, 160 bc, 320 c"},
		"two levels of two frames":        {ft.Payload(toc, 40, 0), 2, "abcdefg|", "0 M ab, 0 M abcd, 0 M abcdef, 320 cdefg, 640 efg, 960 g"},
		"No_Data is never alone":          {ft.Payload(toc, 40, 0), 0, "...abc....", "480 M ab, 800 c"},
		"a lost frame is no silence":      {ft.Payload(toc, 60, 0), 0, "ab..cd", "0 M ab, 640 cd"},
		"a gap in sending is":             {ft.Payload(toc, 0, 0), 0, "a.b", "0 M a, 320 M b"},
		"SID is thinned out":              {ft.Payload(toc, 0, 0), 0, "aABCDEFGHIJb", "0 M a, 160 A, 1440 I, 1760 M b"},
		"SID is repeated":                 {ft.Payload(toc, 0, 0), 0, "A.........B......", "0 A, 1280 A, 2560 B"},
		"each silence begins with SID":    {ft.Payload(toc, 0, 0), 0, "AaBb........", "0 A, 160 M a, 320 B, 480 M b"},
		"a talkspurt begins a packet":     {ft.Payload(toc, 80, 0), 0, "aA.bcde", "0 M aA, 480 M bcde"},
		"redundancy runs into silence":    {ft.Payload(toc, 0, 0), 1, "aABC", "0 M a, 0 M aA, 160 A"},
		"an unsent SID stays No_Data":     {ft.Payload(toc, 0, 0), 2, "ABa|", "0 A, 0 A, 0 A.a, 320 M a, 320 M a"},
		"flush keeps the talkspurt":       {ft.Payload(toc, 40, 0), 0, "a||bc", "0 M a, 160 bc"},
		"skip ends it":                    {ft.Payload(toc, 0, 0), 1, "a_b", "0 M a, 0 M a, 1760 M b"},
		"SID follows a skip at once":      {ft.Payload(toc, 0, 0), 0, "A_B", "0 A, 1760 B"},
		"bare frames part at a gap":       {ft.Payload("GSM-HR", 80, 0), 1, "a.bA", "0 M a, 320 bA"},
	} {
		t.Run(name, func(t *testing.T) {
			parse := gsmhr.Parse
			if c.payload.Format.Is("GSM-HR") {
				parse = gsmhr.ParseBare
			}
			body := func(payload []byte) string { return script(ft.Must(parse(nil, 0, payload))) }
			s := ft.Must(gsmhr.NewSender(c.payload, gsmhr.SenderConfig{Redundancy: c.redundancy}))
			var got []string
			for _, step := range []byte(c.script) {
				switch step {
				case '|':
					got = ft.Describe(got, s.Flush(), body)
				case '_':
					got = ft.Describe(got, s.Skip(10), body)
				default:
					got = ft.Describe(got, ft.Must(s.Send(frameOf(step))), body)
				}
			}
			ft.Equal(t, strings.Join(got, ", "), c.want)
		})
	}
}

func TestRedundancyIsCutToTheAgreement(t *testing.T) {
	for _, c := range []struct {
		payload   mediatype.Payload
		mtu, want int
	}{
		{ft.Payload("GSM-HR-08", 0, 0), 0, 5},
		{ft.Payload("GSM-HR-08;max-red=0", 0, 0), 0, 0},
		{ft.Payload("GSM-HR-08;max-red=59", 0, 0), 0, 2},
		{ft.Payload("GSM-HR-08;max-red=60", 40, 0), 0, 1},
		{ft.Payload("GSM-HR-08;max-red=20", 40, 0), 0, 0},
		{ft.Payload("GSM-HR-08", 20, 80), 0, 3},
		{ft.Payload("GSM-HR-08", 0, 0), 12 + 44, 1},
		{ft.Payload("GSM-HR", 0, 0), 0, 0},
	} {
		s := ft.Must(gsmhr.NewSender(c.payload, gsmhr.SenderConfig{MTU: c.mtu, Redundancy: 5}))
		if got := s.Redundancy(); got != c.want {
			t.Errorf("%v with MTU %d: redundancy %d, want %d", c.payload, c.mtu, got, c.want)
		}
	}
}

// converse sends random talkspurts and silences, and checks each packet against
// the agreement. It returns the packets and the frames with data in them.
func converse(t *testing.T, p mediatype.Payload, redundancy int) (packets []frame.Packet, sent []gsmhr.Frame) {
	t.Helper()
	s := ft.Must(gsmhr.NewSender(p, gsmhr.SenderConfig{Redundancy: redundancy, Timestamp: math.MaxUint32 - 9999}))
	maxRed, _ := p.Format.GSMHR().MaxRed.Limit()
	type sighting struct {
		frame gsmhr.Frame
		when  uint32
	}
	first := map[uint32]sighting{}
	take := func(out []frame.Packet) {
		for _, packet := range out {
			packet.Payload = slices.Clone(packet.Payload)
			packets = append(packets, packet)
			frames := ft.Must(gsmhr.Parse(nil, packet.Timestamp, packet.Payload))
			if len(frames) == len(packet.Payload) || time.Duration(len(frames))*20*time.Millisecond > p.MaxPtime {
				t.Errorf("packet %q is empty or too long", script(frames))
			}
			for _, f := range frames {
				seen, ok := first[f.Timestamp]
				if !ok {
					if first[f.Timestamp] = (sighting{f, s.Timestamp()}); f.Type != gsmhr.NoData {
						sent = append(sent, f)
					}
				} else if age := time.Duration(s.Timestamp()-seen.when) * time.Second / 8000; age > maxRed || f.Type != seen.frame.Type || !bytes.Equal(f.Data, seen.frame.Data) {
					t.Errorf("%v is repeated after %v as %v", seen.frame, age, f)
				}
			}
		}
	}
	random := rand.New(rand.NewPCG(5, 6))
	spoken := 0
	for range 60 {
		letter := "aaA."[random.IntN(4)]
		for i := range byte(1 + random.IntN(12)) {
			switch letter {
			case '.':
				i = 0
			case 'a':
				spoken++
			}
			take(ft.Must(s.Send(frameOf(letter + i))))
		}
	}
	take(s.Flush())
	ft.Equal(t, len(slices.DeleteFunc(slices.Clone(sent), func(f gsmhr.Frame) bool { return f.Type != gsmhr.Speech })), spoken)
	return packets, sent
}

func TestEveryFrameSurvivesABurstAsLongAsTheRedundancy(t *testing.T) {
	for _, c := range []struct{ ptime, redundancy int }{{20, 1}, {20, 3}, {40, 1}, {60, 1}, {60, 2}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			p := ft.Payload(fmt.Sprint("GSM-HR-08;max-red=", c.ptime*c.redundancy), c.ptime, c.ptime*(c.redundancy+1))
			packets, sent := converse(t, p, c.redundancy)
			for phase := range c.redundancy + 1 {
				r := ft.Must(gsmhr.NewReceiver(p, gsmhr.ReceiverConfig{}))
				var got []gsmhr.Frame
				for i := phase; i < len(packets); i += c.redundancy + 1 {
					got = append(got, ft.Must(r.Receive(packets[i].Timestamp, packets[i].Payload))...)
				}
				ft.Equal(t, got, sent)
			}
		})
	}
}

func TestReceiverRemembersForAllOfMaxRed(t *testing.T) {
	r := ft.Must(gsmhr.NewReceiver(ft.Payload("GSM-HR-08;max-red=20000", 0, 0), gsmhr.ReceiverConfig{}))
	for n := range uint32(1000) {
		if n != 1 {
			ft.Must(r.Receive(n*160, join("00", speech('a'))))
		}
	}
	long := slices.Concat([]gsmhr.Frame{speech('a'), speech('b')}, slices.Repeat([]gsmhr.Frame{noData}, 998), []gsmhr.Frame{speech('c')})
	ft.Equal(t, script(ft.Must(r.Receive(0, ft.Must(gsmhr.Append(nil, long...))))), "bc")
}

func TestOldCopiesInARowAreGivenOnce(t *testing.T) {
	for _, format := range []string{"GSM-HR-08;max-red=5000", "GSM-HR-08"} {
		for _, reorder := range []time.Duration{0, 60 * time.Millisecond} {
			r := ft.Must(gsmhr.NewReceiver(ft.Payload(format, 0, 0), gsmhr.ReceiverConfig{Reorder: reorder}))
			var got, want []gsmhr.Frame
			receive := func(n int) {
				got = append(got, owned(ft.Must(r.Receive(uint32(n*160), join("00", speech(byte(n))))))...)
			}
			for n := range 250 {
				receive(n)
				want = append(want, speech(byte(n)))
				if n >= 200 { // copies that are 3 s old, and one that is new
					receive(n - 151)
					receive(n - 150)
					receive(n)
				}
			}
			ft.Equal(t, append(got, r.Flush()...), stamped(0, want...))
		}
	}
}

func TestAJumpBackWithinMaxRedIsNotTakenForCopies(t *testing.T) {
	for name, to := range map[string]uint32{"onto frames that came": 8000 + 50*160, "out of step": 8000 + 50*160 + 7, "to before the start": math.MaxUint32 - 15999} {
		for _, reorder := range []time.Duration{0, 60 * time.Millisecond} {
			t.Run(fmt.Sprint(name, " with Reorder ", reorder), func(t *testing.T) {
				r := ft.Must(gsmhr.NewReceiver(ft.Payload("GSM-HR-08", 0, 0), gsmhr.ReceiverConfig{Reorder: reorder}))
				want := slices.Concat(
					stamped(8000, slices.Repeat([]gsmhr.Frame{speech('a')}, 200)...),
					stamped(to, slices.Repeat([]gsmhr.Frame{speech('b')}, 400)...))
				var got []gsmhr.Frame
				for _, f := range want {
					got = append(got, owned(ft.Must(r.Receive(f.Timestamp, join("00", f))))...)
				}
				ft.Equal(t, append(got, r.Flush()...), want)
			})
		}
	}
}

// owned gives frames a copy of their data, which a receiver uses again.
func owned(frames []gsmhr.Frame) []gsmhr.Frame {
	for i := range frames {
		frames[i].Data = slices.Clone(frames[i].Data)
	}
	return frames
}

func TestNoDataDoesNotHideALaterCopy(t *testing.T) {
	r := ft.Must(gsmhr.NewReceiver(ft.Payload("GSM-HR-08", 0, 0), gsmhr.ReceiverConfig{Reorder: time.Second}))
	ft.Must(r.Receive(0, join("80 f0 20", speech('a'), sid('C'))))
	ft.Must(r.Receive(160, join("00", speech('b'))))
	ft.Equal(t, r.Flush(), stamped(0, speech('a'), speech('b'), sid('C')))
}

func TestBareFramesUnderTheOtherNameNeedTheOption(t *testing.T) {
	p := ft.Payload("GSM-HR-08", 0, 0)
	ft.Fails(t, ft.Err(ft.Must(gsmhr.NewReceiver(p, gsmhr.ReceiverConfig{})).Receive(0, speech(0).Data)), frame.ErrMalformed, "14 octets")

	fourteen, likeATable := slices.Repeat([]gsmhr.Frame{speech(0)}, 14), gsmhr.Frame{Data: ft.Hex(strings.Repeat("f0", 13) + "70")}
	for name, c := range map[string]struct {
		payload []byte
		want    []gsmhr.Frame
	}{
		"bare":                  {join("", speech(0), sid(1)), []gsmhr.Frame{speech(0), sid(1)}},
		"bare, like a table":    {likeATable.Data, []gsmhr.Frame{likeATable}},
		"with a table":          {join("00", speech(0)), fourteen[:1]},
		"210 octets with table": {ft.Must(gsmhr.Append(nil, fourteen...)), fourteen},
	} {
		t.Run(name, func(t *testing.T) {
			r := ft.Must(gsmhr.NewReceiver(p, gsmhr.ReceiverConfig{AcceptBare: true}))
			ft.Equal(t, ft.Must(r.Receive(0, c.payload)), stamped(0, c.want...))
		})
	}
}

func TestMisuseIsRefused(t *testing.T) {
	good, bad := ft.Payload("GSM-HR-08", 0, 0), ft.Payload("GSM-HR-08;max-red=70000", 0, 0)
	ft.Fails(t, ft.Err(gsmhr.NewSender(bad, gsmhr.SenderConfig{})), frame.ErrConfig, "max-red")
	ft.Fails(t, ft.Err(gsmhr.NewSender(good, gsmhr.SenderConfig{MTU: 26})), frame.ErrConfig, "27 octets")
	ft.Fails(t, ft.Err(gsmhr.NewSender(good, gsmhr.SenderConfig{Redundancy: -1})), frame.ErrConfig, "Redundancy")
	ft.Fails(t, ft.Err(gsmhr.NewReceiver(ft.Payload("GSM", 0, 0), gsmhr.ReceiverConfig{})), frame.ErrConfig, "want GSM-HR-08 or GSM-HR")
	ft.Fails(t, ft.Err(gsmhr.NewReceiver(good, gsmhr.ReceiverConfig{Reorder: time.Hour})), frame.ErrConfig, "Reorder")

	s := ft.Must(gsmhr.NewSender(good, gsmhr.SenderConfig{}))
	ft.Fails(t, ft.Err(s.Send(speech(1), gsmhr.Frame{})), frame.ErrInvalid, "frame 1")
	ft.Equal(t, s.Timestamp(), 0)

	s, r := new(gsmhr.Sender), new(gsmhr.Receiver)
	ft.Fails(t, ft.Err(s.Send(noData)), frame.ErrConfig, "NewSender")
	ft.Fails(t, ft.Err(r.Unmarshal(nil)), frame.ErrConfig, "NewReceiver")
	ft.Equal(t, len(s.Skip(1))+len(s.Payload(1200, sid(1).Data))+len(r.Flush()), 0)
}

func TestPayloaderAndDepacketizer(t *testing.T) {
	media := join("", speech(1), sid(2))
	for format, want := range map[string][]byte{"GSM-HR-08": join("80 20", speech(1), sid(2)), "GSM-HR": media} {
		p := ft.Payload(format, 0, 0)
		s, r := ft.Must(gsmhr.NewSender(p, gsmhr.SenderConfig{})), ft.Must(gsmhr.NewReceiver(p, gsmhr.ReceiverConfig{}))
		ft.Equal(t, s.Payload(1200, media), [][]byte{want})
		ft.Equal(t, ft.Must(r.Unmarshal(want)), media)
		ft.Equal(t, r.IsPartitionHead(want) && r.IsPartitionTail(false, want), true)
	}
}

// FuzzReceiver plays packets whose timestamps step by each pair of octets, scaled.
func FuzzReceiver(f *testing.F) {
	f.Add(ft.Hex("00a0 00a0 ff60 7fff 8000 8000 00a0"), uint8(0), uint8(3))
	f.Fuzz(func(t *testing.T, steps []byte, scale, reorder uint8) {
		config := gsmhr.ReceiverConfig{Reorder: time.Duration(reorder) * 20 * time.Millisecond}
		r := ft.Must(gsmhr.NewReceiver(ft.Payload("GSM-HR-08;max-red=20", 0, 0), config))
		owed := map[uint32]int{}
		check := func(frames []gsmhr.Frame) {
			for _, f := range frames {
				if owed[f.Timestamp]--; owed[f.Timestamp] < 0 || binary.BigEndian.Uint32(f.Data) != f.Timestamp {
					t.Fatalf("%v was not sent, or not that often", f)
				}
			}
		}
		var timestamp uint32
		payload := join("80 00", speech(0), speech(0))
		for ; len(steps) >= 2; steps = steps[2:] {
			timestamp += uint32(int16(binary.BigEndian.Uint16(steps))) << (scale % 17)
			for i := range uint32(2) {
				binary.BigEndian.PutUint32(payload[2+14*i:], timestamp+160*i)
				owed[timestamp+160*i]++
			}
			check(ft.Must(r.Receive(timestamp, payload)))
			ft.Equal(t, len(ft.Must(r.Receive(timestamp, payload))), 0)
		}
		check(r.Flush())
	})
}

// works handles a packet of one new frame and one repeated.
func works() ([]byte, []ft.Work) {
	p, payload := ft.Payload("GSM-HR-08", 0, 0), join("80 00", speech(1), speech(2))
	frames, dst := ft.Must(gsmhr.Parse(nil, 0, payload)), make([]byte, 0, 64)
	params := ft.Must(frames[0].Unpack())
	s := ft.Must(gsmhr.NewSender(p, gsmhr.SenderConfig{Redundancy: 1}))
	receive := func(config gsmhr.ReceiverConfig) func() {
		r, timestamp := ft.Must(gsmhr.NewReceiver(p, config)), uint32(0)
		return func() { timestamp += 160; ft.Must(r.Receive(timestamp, payload)) }
	}
	return payload, []ft.Work{
		{Name: "Parse", Do: func() { ft.Must(gsmhr.Parse(frames[:0], 0, payload)) }},
		{Name: "ParseBare", Do: func() { ft.Must(gsmhr.ParseBare(frames[:0], 0, payload[2:])) }},
		{Name: "Append", Do: func() { ft.Must(gsmhr.Append(dst, frames...)) }},
		{Name: "AppendBare", Do: func() { ft.Must(gsmhr.AppendBare(dst, frames...)) }},
		{Name: "Unpack", Do: func() { ft.Must(frames[0].Unpack()) }},
		{Name: "Pack", Do: func() { ft.Must(params.Pack(dst)) }},
		{Name: "Send", Do: func() { ft.Must(s.Send(frames[0])) }},
		{Name: "Receive", Do: receive(gsmhr.ReceiverConfig{})},
		{Name: "ReceiveInOrder", Do: receive(gsmhr.ReceiverConfig{Reorder: 60 * time.Millisecond})},
	}
}

func TestNoAllocationPerPacket(t *testing.T) {
	ft.NoAllocations(t, works)
}

func BenchmarkPacket(b *testing.B) {
	payload, all := works()
	ft.Benchmark(b, payload, all)
}
