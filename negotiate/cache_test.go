package negotiate_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
)

// An engine with the default registry caches what the rules say of a list, and one that is given
// a registry does not.
func TestACallGoesTheSameWayHoweverOftenItsListsHaveCome(t *testing.T) {
	newEngine := func(registry mediatype.Registry) *negotiate.Engine {
		engine, err := negotiate.New(negotiate.Config{
			Registry: registry, Preconditions: handsetPreconditions, SessionID: func() uint64 { return 1 },
			Media: []negotiate.Media{
				audioOf(evsA2, "AMR-WB;mode-set=0,1,2", "AMR", "opus", "telephone-event"),
				{Formats: formats("H264;profile-level-id=42e01f;packetization-mode=1", "H265")},
			},
		})
		noError(t, err)
		return engine
	}
	cached, plain := newEngine(mediatype.Registry{}), newEngine(mediatype.Standard())
	names, err := filepath.Glob("testdata/*/*.sdp")
	if err != nil || len(names) == 0 {
		t.Fatal(names, err)
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		noError(t, err)
		text = bytes.ReplaceAll(text, []byte("UDP/TLS/RTP/SAVPF"), []byte("RTP/AVPF"))
		want := recordCall(t, plain, text)
		for range 4 {
			wantEqual(t, name, recordCall(t, cached, text), want)
		}
	}
}

// recordCall plays a whole call with a peer that says the same text, whatever we offer, and so breaks many
// a rule. It returns all that comes of that.
func recordCall(t *testing.T, engine *negotiate.Engine, text []byte) (record []string) {
	t.Helper()
	add := func(ours []byte, result negotiate.Result, err error) {
		encoded, failure := json.Marshal(result)
		noError(t, failure)
		record = append(record, string(ours), string(encoded), fmt.Sprint(err))
	}
	s := engine.NewSession(negotiate.At(benchAddr))
	add(s.Answer(text))
	reoffer := func() {
		offer, err := s.Offer()
		add(offer, negotiate.Result{}, err)
		result, err := s.Accept(text)
		add(nil, result, err)
		s.Rollback() // of an offer whose answer was refused
	}
	s.Hold()
	reoffer()

	saved, err := s.Save()
	noError(t, err)
	s, err = engine.Restore(saved, negotiate.At(benchAddr))
	noError(t, err)
	s.Resume()
	reoffer()

	noError(t, s.SetMedia(audioOf("EVS;br=13.2", "AMR-WB;mode-set=2")))
	reoffer()
	add(s.Answer(text))
	return record
}
