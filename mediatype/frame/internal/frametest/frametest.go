// Package frametest has what the tests of the frame codecs share.
package frametest

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/mediatype/frame"
)

// Must returns v, and panics on an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Hex decodes hexadecimal text, which may have blanks.
func Hex(text string) []byte { return Must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))) }

// Payload returns payload type 96 of a format, with times in milliseconds.
func Payload(format string, ptime, maxPtime int) mediatype.Payload {
	return mediatype.Payload{
		Type: 96, Format: mediatype.MustParse(format),
		Ptime: time.Duration(ptime) * time.Millisecond, MaxPtime: time.Duration(maxPtime) * time.Millisecond,
	}
}

// Equal fails the test if got differs from want. Nil equals empty.
func Equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// Fails fails the test unless err wraps kind and mentions cause.
func Fails(t testing.TB, err, kind error, cause string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(fmt.Sprint(err), cause) {
		t.Errorf("got error %v, want %q with %q", err, kind, cause)
	}
}

// Err returns the error of a call with two results.
func Err[T any](_ T, err error) error { return err }

// Describe appends a line for each packet to lines: its timestamp, "M" if it has
// the marker, and what body says of it.
func Describe(lines []string, packets []frame.Packet, body func(payload []byte) string) []string {
	for _, p := range packets {
		marker := ""
		if p.Marker {
			marker = "M "
		}
		lines = append(lines, fmt.Sprintf("%d %s%s", p.Timestamp, marker, body(p.Payload)))
	}
	return lines
}

// Work is the work for one packet, by name.
type Work struct {
	Name string
	Do   func()
}

// NoAllocations fails the test for any work that allocates once it has warmed up. The count
// includes what the runtime allocates now and then for itself, so the same works are made anew
// and counted three times: an allocation of theirs is in every count.
func NoAllocations(t *testing.T, newWorks func() (payload []byte, works []Work)) {
	t.Helper()
	counts := map[string][]float64{}
	for range 3 {
		_, works := newWorks()
		for _, w := range works {
			// AllocsPerRun rounds down, so one run must be many packets.
			counts[w.Name] = append(counts[w.Name], testing.AllocsPerRun(1, func() {
				for range 1000 {
					w.Do()
				}
			}))
		}
	}
	for name, all := range counts {
		if n := slices.Min(all); n != 0 {
			t.Errorf("%s: %v allocations in 1000 packets, want 0", name, n)
		}
	}
}

// Benchmark times each work, beside a plain copy of the payload.
func Benchmark(b *testing.B, payload []byte, works []Work) {
	b.Helper()
	dst := make([]byte, len(payload))
	for _, w := range append([]Work{{"copy", func() { copy(dst, payload) }}}, works...) {
		b.Run(w.Name, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(payload)))
			for b.Loop() {
				w.Do()
			}
		})
	}
}
