package negotiate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sdpneg/sdpneg/negotiate"
)

// BenchmarkVoLTE answers two handsets' offers with EVS and preconditions on, beside pion's Unmarshal and
// Marshal of the same offer. The first has EVS under one number, and the second under two. In "unseen", the
// first has other parameter lists in each call, so the engine's cache only costs time.
func BenchmarkVoLTE(b *testing.B) {
	audio := benchAudio()
	audio.Formats = append(formats(evsA2), audio.Formats...)
	engine, err := negotiate.New(negotiate.Config{Media: []negotiate.Media{audio}, Preconditions: handsetPreconditions})
	if err != nil {
		b.Fatal(err)
	}
	evs := imsFile(b, "m01-ladder.1-invite")
	for _, c := range []struct {
		name   string
		offers [][]byte
	}{
		{"evs", [][]byte{evs}},
		{"evs-twice", [][]byte{imsFile(b, "m02-evs-inactive.1-invite")}},
		{"amr", [][]byte{benchOffer(b, "volte")}},
		{"unseen", withOtherLists(evs, 4096)},
	} {
		b.Run(c.name+"/pion", func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if err := pionRoundTrip(c.offers[i%len(c.offers)]); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(c.name+"/sdpneg", func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if _, result, err := engine.NewSession(negotiate.At(benchAddr)).Answer(c.offers[i%len(c.offers)]); err != nil || result.MayRing() {
					b.Fatal(result, err)
				}
			}
		})
	}
}

// withOtherLists returns copies of a handset's offer, of which no two share a list of EVS or AMR.
func withOtherLists(offer []byte, count int) [][]byte {
	offers := make([][]byte, count)
	for i := range offers {
		maxRed := fmt.Sprintf("max-red=%d", i)
		offers[i] = []byte(strings.NewReplacer("max-red=220", maxRed, "ch-aw-recv=-1", maxRed).Replace(string(offer)))
	}
	return offers
}
