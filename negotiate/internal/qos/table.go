package qos

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
)

const (
	knownType = "qos"
	mostTypes = 8 // bounds the search for a type; three are registered
)

// Table is the status table of one type of precondition (RFC 3312 §5.1).
type Table struct {
	Current Rows // what is reserved

	kind           string
	present        Rows
	wanted, needed Rows // those that are at least optional, and those that are mandatory
	confirm        Rows
	line           int // the first, where it was read
}

// Strength returns the strength of one direction in a scope.
func (t *Table) Strength(s Scope, way Ways) Strength {
	switch row := s.rows(way); {
	case t.needed.has(row):
		return Mandatory
	case t.wanted.has(row):
		return Optional
	}
	return None
}

func (t *Table) raise(rows Rows, to Strength) {
	if to >= Optional {
		t.wanted |= rows & t.present
	}
	if to >= Mandatory {
		t.needed |= rows & t.present
	}
}

func (t *Table) raiseTo(other *Table) {
	t.raise(other.wanted, Optional)
	t.raise(other.needed, Mandatory)
}

func (t *Table) unmet() Rows { return t.needed &^ t.Current }

func (t *Table) mirrored() Table {
	return Table{
		Current: t.Current.mirrored(), kind: t.kind, present: t.present, line: t.line,
		wanted: t.wanted.mirrored(), needed: t.needed.mirrored(), confirm: t.confirm.mirrored(),
	}
}

// Tables are what one side says of preconditions, one table for each type. They keep their memory
// when they are used again.
type Tables []Table

// find returns the table of a type, or nil.
func (all Tables) find(kind string) *Table {
	for i := range all {
		if all[i].kind == kind || scan.EqualFold(all[i].kind, kind) {
			return &all[i]
		}
	}
	return nil
}

// Known returns the table of the type "qos", which is empty where there is none.
func (all Tables) Known() Table {
	if t := all.find(knownType); t != nil {
		return *t
	}
	return Table{}
}

// Read reads the attributes of a section.
func (all *Tables) Read(s *section.Section, notes *note.List) {
	*all = (*all)[:0]
	for a := range s.About(section.Precondition) {
		var fault error
		*all, fault = all.with(s, a)
		s.Repair(notes, a, fault)
	}
}

// with returns the tables with an a=curr, an a=des or an a=conf taken in.
func (all Tables) with(s *section.Section, a section.Attribute) (Tables, error) {
	kind, rest := scan.CutWord(a.Value)
	if kind == knownType || scan.EqualFold(kind, knownType) {
		kind = knownType
	}
	isDesired, strength := len(a.Key) == len("des"), 0
	if isDesired {
		strength, rest = cutName(rest, strengthNames[:])
	}
	scope, rest := cutName(rest, scopeNames[:])
	ways, rest := cutName(rest, wayNames[:])
	if strength < 0 || scope < 0 || ways < 0 || rest != "" || kind != knownType && !scan.IsToken(kind) {
		if isDesired {
			return all, note.Reason("want a type, then none, optional or mandatory, a status type and a direction")
		}
		return all, note.Reason("want a type, a status type and a direction")
	}
	t := all.find(kind)
	if t == nil && len(all) == mostTypes {
		return all, note.Reason("the stream has too many types of precondition")
	} else if t == nil {
		all = append(all, Table{kind: kind, line: s.LineOf(a)})
		t = &all[len(all)-1]
	}
	if Scope(scope) == EndToEnd {
		t.present |= endToEnd
	} else {
		t.present |= segmented
	}
	switch rows := Scope(scope).rows(Ways(ways)); {
	case isDesired:
		t.raise(rows, Strength(strength))
	case a.Key == "curr" || scan.EqualFold(a.Key, "curr"):
		t.Current |= rows
	default:
		t.confirm |= rows
	}
	return all, nil
}

// cutName cuts off the first word, and returns its index among the names, or -1.
func cutName(text string, names []string) (index int, rest string) {
	for i, name := range names { // as nearly everyone spells it
		if n := len(name); len(text) >= n && text[0] == name[0] && (len(text) == n || text[n] == ' ') && text[:n] == name {
			return i, scan.Trim(text[n:])
		}
	}
	word, rest := scan.CutWord(text)
	return slices.IndexFunc(names, func(name string) bool { return scan.EqualFold(word, name) }), rest
}

// Write adds our attributes, as RFC 3312 §5.1.1 spells them.
func (all Tables) Write(w *section.Writer) {
	for i := range all {
		all[i].write(w)
	}
}

func (t *Table) write(w *section.Writer) {
	for s := range EndToEnd + 1 {
		if t.present.In(s) != 0 {
			t.writeLine(w, "curr", "", s, t.Current.In(s))
		}
	}
	for s := range EndToEnd + 1 {
		switch send, receive := t.Strength(s, Send), t.Strength(s, Receive); {
		case t.present.In(s) == 0:
		case send == receive:
			t.writeLine(w, "des", send.String(), s, Both)
		default:
			t.writeLine(w, "des", send.String(), s, Send)
			t.writeLine(w, "des", receive.String(), s, Receive)
		}
	}
	for s := range EndToEnd + 1 {
		if ways := t.confirm.In(s); ways != 0 {
			t.writeLine(w, "conf", "", s, ways)
		}
	}
}

func (t *Table) writeLine(w *section.Writer, name, strength string, s Scope, ways Ways) {
	w.Composed(name, func(b []byte) []byte { return t.appendValue(b, strength, s, ways) })
}

func (t *Table) appendValue(b []byte, strength string, s Scope, ways Ways) []byte {
	if b = append(append(b, t.kind...), ' '); strength != "" {
		b = append(append(b, strength...), ' ')
	}
	return append(append(append(b, scopeNames[s]...), ' '), ways.String()...)
}
