package catalog

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

func audio(t *testing.T, c *Catalog, text string) *Encoding {
	t.Helper()
	e, err := c.Parse(mediatype.Audio, text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// countAnswers has an encoding count how often its rule answers.
func countAnswers(e *Encoding) *int {
	count, rule := new(int), e.Subtype.Rule.Answer
	e.Subtype.Rule.Answer = func(offered, local mediatype.Format, c mediatype.Context) (fmtp.Params, error) {
		*count++
		return rule(offered, local, c)
	}
	return count
}

func answerTimes(t *testing.T, e *Encoding, offered fmtp.Params, times int) {
	t.Helper()
	for range times {
		if _, err := e.Answer(offered, "", mediatype.Context{}); err != nil {
			t.Fatal(err)
		}
	}
}

func maxRed(ms int) fmtp.Params { return fmtp.Params(fmt.Sprintf("max-red=%d", ms)) }

func TestOnlyAShortListOfTheDefaultRegistryIsCached(t *testing.T) {
	for _, c := range []struct {
		name     string
		registry mediatype.Registry
		offered  fmtp.Params
		judged   int
	}{
		{"kept from its second coming", mediatype.Registry{}, "max-red=0", 2},
		{"too long", mediatype.Registry{}, "max-red=" + fmtp.Params(strings.Repeat("0", longestCached)), 10},
		{"a registry of the user's", mediatype.Standard(), "max-red=0", 10},
	} {
		e := audio(t, New(c.registry), "AMR/8000")
		judged := countAnswers(e)
		if answerTimes(t, e, c.offered, 10); *judged != c.judged {
			t.Errorf("%s: judged %d times of 10, want %d", c.name, *judged, c.judged)
		}
	}
}

func TestListsThatComeOnceDisplaceNothing(t *testing.T) {
	e := audio(t, New(mediatype.Registry{}), "AMR/8000")
	answerTimes(t, e, maxRed(0), 2)
	for ms := range 20 * cacheSets * cacheWays {
		answerTimes(t, e, maxRed(1+ms), 1)
	}
	judged := countAnswers(e)
	if answerTimes(t, e, maxRed(0), 1); *judged != 0 {
		t.Error("the list was judged again")
	}
}

func TestAFullCacheTakesNewListsForOld(t *testing.T) {
	e := audio(t, New(mediatype.Registry{}), "AMR/8000")
	const last = 20 * cacheSets * cacheWays
	for ms := range last + 1 {
		answerTimes(t, e, maxRed(ms), 2)
	}
	judged := countAnswers(e)
	if answerTimes(t, e, maxRed(last), 1); *judged != 0 {
		t.Error("the newest list is not kept")
	}
	if answerTimes(t, e, maxRed(0), 1); *judged != 1 {
		t.Error("the oldest list is still kept")
	}
}

func TestTheCacheKeepsNoTextOfAPeerAlive(t *testing.T) {
	e := audio(t, New(mediatype.Registry{}), "AMR/8000")
	before := heapInUse()
	const texts, size = 32, 1 << 20
	for ms := range texts {
		list := maxRed(ms)
		list = (list + fmtp.Params(strings.Repeat("\n", size)))[:len(list)]
		for range 2 {
			if cleaned, err := e.Clean(list, nil); err != nil || cleaned != list {
				t.Fatal(cleaned, err)
			}
			e.Settle(list, list, mediatype.Context{})
		}
	}
	if kept := heapInUse() - before; kept > texts*size/2 {
		t.Errorf("%d bytes are kept", kept)
	}
	runtime.KeepAlive(e)
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// verdicts has all that an encoding says of two lists.
type verdicts struct {
	Cleaned, Answered, Send, Receive fmtp.Params
	Ignored                          []string
	Fault, Refusal, Breach           string
}

func verdictsOn(e *Encoding, theirs, ours fmtp.Params, c mediatype.Context) (v verdicts) {
	var err error
	v.Cleaned, err = e.Clean(theirs, func(name string) { v.Ignored = append(v.Ignored, name) })
	if err != nil {
		return verdicts{Fault: err.Error()}
	}
	if ours, err = e.Clean(ours, nil); err != nil {
		return v
	}
	v.Answered, err = e.Answer(v.Cleaned, ours, c)
	v.Refusal, v.Breach = fmt.Sprint(err), fmt.Sprint(e.Check(ours, v.Cleaned, c))
	v.Send, v.Receive = e.Settle(ours, v.Cleaned, c)
	return v
}

func TestCachedVerdictsAreThoseOfTheRules(t *testing.T) {
	lists := []fmtp.Params{
		"", "mode-set=0,2", "mode-set=2,8", "MODE-SET=1; octet-align=1", "mode-change-capability=2;max-red=220", "max-red=0;x-vendor=1",
		"max-red=many", "br=5.9-24.4;bw=nb-swb", "br-send=13.2;bw-recv=wb", "br=32;bw=fb;dtx=0",
	}
	var contexts []mediatype.Context
	for bits := range 1 << 7 {
		has := func(bit int) bool { return bits>>bit&1 != 0 }
		contexts = append(contexts, mediatype.Context{
			Offerer: has(0), Multicast: has(1), LocalOrder: has(2), Sends: has(3), Receives: has(4), PeerSends: has(5), PeerReceives: has(6),
		})
	}
	cached, plain := New(mediatype.Registry{}), New(mediatype.Standard())
	var all sync.WaitGroup
	for _, text := range []string{"AMR/8000", "AMR-WB/16000", "EVS/16000"} {
		e, reference := audio(t, cached, text), audio(t, plain, text)
		all.Add(1)
		go func() { // the three share lists, and so race for the same sets
			defer all.Done()
			for pair := range len(lists) * len(lists) {
				theirs, ours := lists[pair/len(lists)], lists[pair%len(lists)]
				for _, c := range contexts {
					want := verdictsOn(reference, theirs, ours, c)
					for range 3 {
						if got := verdictsOn(e, theirs, ours, c); !reflect.DeepEqual(want, got) {
							t.Errorf("%s, %q beside %q, %+v (-want +got):\n%s", text, theirs, ours, c, cmp.Diff(want, got))
							return
						}
					}
				}
			}
		}()
	}
	all.Wait()
}
