package catalog

import (
	"hash/maphash"
	"strings"
	"sync/atomic"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

// These bound what peers can make a cache hold.
const (
	cacheSets, cacheWays = 128, 8
	longestCached        = 512 // the two lists of a question together, in bytes
)

// cache keeps the latest verdicts on parameter lists. A model of handset or browser writes the
// same lists in every call, so a server meets few different ones. It is safe for concurrent use,
// and the nil cache keeps nothing.
type cache struct {
	seed maphash.Seed
	// Questions that hash alike share a set, which has the newest first. An entry never
	// changes, so it is read without a lock.
	sets [cacheSets][cacheWays]atomic.Pointer[entry]
	// missed has part of the hash of each question that was lately not found.
	missed [4 * cacheSets * cacheWays]atomic.Uint32
}

type entry struct {
	question question
	verdict  verdict
}

// question is a step with its arguments: all that the verdict of a standard subtype depends on.
type question struct {
	encoding *Encoding
	a, b     fmtp.Params
	context  mediatype.Context
	step     step
}

type step uint8

const (
	clean step = iota
	answer
	check
	settle
)

// verdict has the results of a step.
type verdict struct {
	a, b fmtp.Params
	err  error
}

func newCache() *cache { return &cache{seed: maphash.MakeSeed()} }

func (c *cache) takes(q *question) bool { return c != nil && len(q.a)+len(q.b) <= longestCached }

// hash leaves out the encoding and the context, of which a list is met with few.
func (c *cache) hash(q *question) uint64 {
	return maphash.String(c.seed, string(q.a)) + 3*maphash.String(c.seed, string(q.b)) + uint64(q.step)
}

// find returns the verdict on a question, or nil.
func (c *cache) find(q *question) *verdict {
	if !c.takes(q) {
		return nil
	}
	set := &c.sets[c.hash(q)%cacheSets]
	for i := range set {
		if old := set[i].Load(); old != nil && old.question == *q {
			return &old.verdict
		}
	}
	return nil
}

// add keeps a verdict in place of the oldest of its set, if the question has come before. So a list
// that comes only once, as one with a camera's parameter sets may, costs no memory and displaces nothing.
func (c *cache) add(q *question, v verdict) {
	if !c.takes(q) {
		return
	}
	hash := c.hash(q)
	if mark := uint32(hash >> 32); c.missed[hash%uint64(len(c.missed))].Swap(mark) != mark {
		return
	}
	added := &entry{*q, v}
	detach(&added.question.a, &added.question.b, &added.verdict.a, &added.verdict.b)
	set := &c.sets[hash%cacheSets]
	for i := 0; i < len(set) && added != nil; i++ {
		added = set[i].Swap(added)
	}
}

// detach replaces lists with copies. Each may be part of a peer's text, which must not outlive
// its call: it is large, and may hold keys.
func detach(lists ...*fmtp.Params) {
	for _, list := range lists {
		*list = fmtp.Params(strings.Clone(string(*list)))
	}
}
