// Package numbers keeps the meaning of payload type numbers, which lasts as long as
// their stream (RFC 3264 §8.3.2), and hands out new ones. Each side has numbers of its
// own, as an answer may renumber (§5.1).
package numbers

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Binding is what one side has said that a payload type means.
type Binding struct {
	Number rtpmap.PayloadType
	Format mediatype.Format
	Ours   bool
	Vague  bool // its parameters were faulty, so only its encoding is known
}

// Bind returns what a format that was read binds its number to. It keeps only
// parameters that a rule can judge, and no long value, such as a parameter set.
func Bind(f *section.Format, ours bool) Binding {
	const longest = 64
	b := Binding{Format: f.With(""), Number: f.Number, Ours: ours}
	if !f.Subtype.Registered {
		return b
	}
	kept, err := f.Clean(f.Written, nil)
	if err != nil {
		kept, err = f.Clean(f.Subtype.Salvage(f.With(f.Written), nil).Params, nil)
	}
	for name, value := range kept.All() {
		if len(value) > longest {
			kept = kept.Without(name)
		}
	}
	if b.Vague = err != nil || !scan.IsText(string(kept)); !b.Vague {
		b.Format.Params = kept
	}
	return b
}

// Means reports whether the binding is to the encoding with these parameters, or with
// others that may share a number with them.
func (b Binding) Means(e *catalog.Encoding, params fmtp.Params) bool {
	switch match := e.Subtype.Rule.Match; {
	case !b.Format.Encoding().Equal(e.Encoding):
		return false
	case b.Vague || b.Format.Params == params:
		return true
	case e.Subtype.Role == mediatype.RoleRetransmission:
		return slices.Equal(e.Subtype.AppendReferences(nil, b.Format.Params), e.Subtype.AppendReferences(nil, params))
	default:
		return match == nil || match(b.Format, e.With(params))
	}
}

// Table is all that has been bound: at most one meaning for each side and number. The
// zero Table is empty.
type Table struct {
	Ours, Theirs *section.Section // of the last exchange
	Older        []Binding        // those of earlier exchanges that the last does not show
	Group        *Space           // those of the other lines of a bundle
}

// entry is a binding of a table. One of the last exchange is worked out only on demand,
// as a number mostly comes again with the same text.
type entry struct {
	older  *Binding
	last   *section.Format
	number rtpmap.PayloadType
	ours   bool
}

func (e entry) binding() Binding {
	if e.older != nil {
		return *e.older
	}
	return Bind(e.last, e.ours)
}

func (e entry) encoding() rtpmap.Encoding {
	if e.older != nil {
		return e.older.Format.Encoding()
	}
	return e.last.Encoding.Encoding
}

// repeats reports whether the last exchange had the number with this very text.
func (e entry) repeats(encoding *catalog.Encoding, params fmtp.Params) bool {
	return e.last != nil && e.last.Written == params && e.last.Is(encoding)
}

func (t *Table) side(ours bool) *section.Section {
	if ours {
		return t.Ours
	}
	return t.Theirs
}

func (t *Table) entries(yield func(entry) bool) {
	if t.Ours == nil {
		return
	}
	for i := range t.Older {
		if b := &t.Older[i]; !yield(entry{older: b, number: b.Number, ours: b.Ours}) {
			return
		}
	}
	for _, ours := range [...]bool{true, false} {
		formats := t.side(ours).Formats
		for i := range formats {
			if f := &formats[i]; f.Name != "" && !yield(entry{last: f, number: f.Number, ours: ours}) {
				return
			}
		}
	}
}

func (t *Table) find(number rtpmap.PayloadType, ours bool) (entry, bool) {
	if t.Ours == nil {
		return entry{}, false
	}
	if f := t.side(ours).Find(number); f != nil && f.Name != "" {
		return entry{last: f, number: number, ours: ours}, true
	}
	for i := range t.Older {
		if b := &t.Older[i]; b.Number == number && b.Ours == ours {
			return entry{older: b, number: number, ours: ours}, true
		}
	}
	return entry{}, false
}

// IsEmpty reports whether nothing has been bound.
func (t *Table) IsEmpty() bool {
	return t.Ours == nil && (t.Group == nil || len(t.Group.bindings) == 0)
}

// Allows reports whether we may use the number for the encoding with these parameters.
func (t *Table) Allows(number rtpmap.PayloadType, e *catalog.Encoding, params fmtp.Params) bool {
	was, bound := t.find(number, true)
	return (!bound || was.repeats(e, params) || was.binding().Means(e, params)) && t.Group.Allows(number, e, params)
}

// Check notes each number to which the peer's section gives a new meaning. We follow
// the peer in what we send.
func (t *Table) Check(theirs *section.Section, notes *note.List) {
	if t.Ours == nil || theirs == t.Theirs {
		return
	}
	for i := range theirs.Formats {
		f := &theirs.Formats[i]
		old, bound := t.find(f.Number, false)
		if !bound || f.Name == "" || old.repeats(f.Encoding, f.Written) {
			continue
		}
		was, now := old.binding(), Bind(f, false)
		if was.Vague = was.Vague || now.Vague; !was.Means(f.Encoding, now.Format.Params) {
			theirs.NoteFormat(notes, f, note.ReboundNumber, nil)
		}
	}
}

// Hidden returns the bindings that the sections of the next exchange do not show, ours
// first and by number. They are that exchange's Older.
func (t *Table) Hidden(ours, theirs *section.Section) (hidden []Binding) {
	next := Table{Ours: ours, Theirs: theirs}
	for e := range t.entries {
		if f := next.side(e.ours).Find(e.number); f != nil && f.Name != "" {
			continue
		}
		// The copies keep the session from holding on to old texts.
		b := e.binding()
		b.Format.Kind, b.Format.Name = mediatype.Kind(strings.Clone(string(b.Format.Kind))), strings.Clone(b.Format.Name)
		b.Format.Params = fmtp.Params(strings.Clone(string(b.Format.Params)))
		hidden = append(hidden, b)
	}
	slices.SortFunc(hidden, func(a, b Binding) int { return a.order() - b.order() })
	return hidden
}

func (b *Binding) order() int {
	if b.Ours {
		return int(b.Number)
	}
	return int(b.Number) + int(rtpmap.MaxPayloadType) + 1
}
