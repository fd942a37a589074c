package sdptext

import (
	"slices"
	"strings"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// reader is the state of one pass over a text.
type reader struct {
	doc        *Document
	strict     bool
	confine    bool
	maxStreams int

	line  int      // its number
	kind  byte     // its type letter
	at    *section // the section that it belongs to
	rank  int      // the furthest place in the section's order that has been seen
	seen  letters  // the types that have been seen
	noted [3]Code  // the habits that have been reported
}

type letters uint32

func (l letters) has(c byte) bool { return l>>(c-'a')&1 != 0 }

const lastRank = 11

// rankOf gives the place of a line type in the order of RFC 8866 §5, or -1, and
// whether a stream may have it too.
func rankOf(kind byte) (rank int, ofStream bool) {
	switch kind {
	case 'v':
		return 0, false
	case 'o':
		return 1, false
	case 's':
		return 2, false
	case 'i':
		return 3, true
	case 'u':
		return 4, false
	case 'e':
		return 5, false
	case 'p':
		return 6, false
	case 'c':
		return 7, true
	case 'b':
		return 8, true
	case 't', 'r', 'z':
		return 9, false
	case 'k':
		return 10, true
	case 'a':
		return lastRank, true
	}
	return -1, false
}

func (r *reader) read(text string) error {
	r.at = &r.doc.session
	body, hadMark := strings.CutPrefix(text, "\ufeff")
	if hadMark {
		r.doc.Warnings = append(r.doc.Warnings, Warning{Line: 1, Code: StrayBytes})
	}
	nul := strings.IndexByte(body, 0)
	if nul >= 0 {
		if tail := body[nul+1:]; strings.Trim(tail, "\x00\r\n \t") != "" {
			r.line = max(len(Lines(text[:len(text)-len(tail)])), 1)
			return r.malformed("a NUL inside the text: it is binary, or UTF-16")
		}
		body = body[:nul]
	}
	if body == "" || body[0] <= ' ' && strings.TrimLeft(body, "\r\n \t") == "" {
		return &Error{Reason: "there is no SDP in the text", Err: ErrEmpty}
	}
	for body != "" {
		length := scan.LineLength(body)
		line := body[:length]
		r.line++
		// Nearly every line has no blanks around its value, and most are attributes.
		var err error
		switch {
		case length <= 2 || line[1] != '=' || line[2] <= ' ' || line[length-1] <= ' ' || line[0]-'a' >= 26:
			err = r.untidyLine(line)
		case line[0] == 'a':
			r.kind, r.rank = 'a', lastRank
			r.attribute(line[2:])
		default:
			r.kind = line[0]
			err = r.value(line[2:])
		}
		if err != nil {
			return err
		}
		end, proper := lineEnd(body[length:])
		if body = body[length+end:]; !proper {
			r.warnOnce(LineEnd)
		}
	}
	if nul >= 0 {
		r.warn(StrayBytes)
	}
	return r.finish()
}

func (r *reader) finish() error {
	if !r.seen.has('o') && len(r.doc.streams) == 0 {
		return r.malformed("the text ends with neither an o= nor an m= line")
	}
	all := &r.doc.Description
	for _, kind := range [...]byte{'v', 'o', 's', 't'} {
		if !r.seen.has(kind) {
			r.doc.Warnings = append(r.doc.Warnings, Warning{Code: MissingLine, Type: kind})
		}
	}
	if !r.seen.has('o') {
		all.Origin = unknownOrigin()
	}
	if all.SessionName == "" {
		all.SessionName = "-"
	}
	if len(all.TimeDescriptions) == 0 {
		all.TimeDescriptions = append(all.TimeDescriptions, sdp.TimeDescription{})
	}
	if r.strict && len(r.doc.Warnings) > 0 {
		first := r.doc.Warnings[0]
		return &Error{Line: first.Line, Reason: first.Reason(), Err: ErrMalformed}
	}
	return nil
}

func (r *reader) untidyLine(line string) error {
	value, err := r.cutType(line)
	if err != nil || r.kind == 0 {
		return err
	}
	return r.value(value)
}

// value reads the value of a line of type r.kind.
func (r *reader) value(value string) error {
	if r.kind == 'm' {
		return r.stream(value)
	}
	if r.kind == 'v' && r.seen.has('v') {
		return r.malformed("a second v= line: an offer or answer holds one description")
	}
	if !r.place() {
		return nil
	}
	return r.field(value)
}

// cutType sets r.kind, to 0 for an empty line, and returns the value.
func (r *reader) cutType(line string) (string, error) {
	r.kind = 0
	trimmed := scan.Trim(line)
	if trimmed == "" {
		r.warnOnce(Blanks)
		return "", nil
	}
	rest := scan.Trim(trimmed[1:])
	if r.kind = trimmed[0] | 0x20; r.kind < 'a' || r.kind > 'z' || rest == "" || rest[0] != '=' {
		// The line is not quoted: it may be the folded half of a key.
		const reason = `not an SDP line: want a letter, "=" and a value`
		if r.kind = 0; len(r.doc.streams) == 0 {
			return "", r.malformed(reason)
		}
		return "", r.fault(reason)
	}
	if r.kind != trimmed[0] {
		r.warnOnce(LetterCase)
	}
	value := scan.Trim(rest[1:])
	if len(value) != len(line)-2 {
		if line[1] != '=' || !blanksAreText(r.kind, line[2:]) {
			r.warnOnce(Blanks)
		} else if value == "" || r.kind == 'a' && strings.IndexByte(value, ':') == len(value)-1 {
			return line[2:], nil // the blanks are the value, as in the "s= " of RFC 8866 §5.3
		}
	}
	return value, nil
}

// blanksAreText reports whether the grammar allows the blanks around a value.
func blanksAreText(kind byte, value string) bool {
	switch kind {
	case 's', 'i', 'e', 'p':
		return true
	case 'k':
		return strings.HasPrefix(value, "clear:")
	case 'a':
		name, _, hasValue := strings.Cut(value, ":")
		return hasValue && scan.IsToken(name) && (name == "fmtp" || !slices.Contains(knownAttributes[:], name))
	}
	return false
}

// place checks the line against the order of its section, and reports whether
// it is to be read.
func (r *reader) place() bool {
	rank, ofStream := rankOf(r.kind)
	if rank < 0 {
		r.warn(UnknownLine)
		return false
	}
	inStream := r.at != &r.doc.session
	if rank < r.rank || inStream && !ofStream {
		r.warn(LineOrder)
	}
	if !inStream || ofStream {
		r.rank = max(r.rank, rank)
	}
	repeated := r.seen.has(r.kind)
	r.seen |= 1 << (r.kind - 'a')
	if repeated && (r.kind == 'o' || r.kind == 's' || r.kind == 'u') {
		r.warn(RepeatedLine)
		return false
	}
	return true
}

func (r *reader) warn(code Code) {
	r.doc.Warnings = append(r.doc.Warnings, Warning{Line: r.line, Code: code, Type: r.kind})
}

// warnOnce is for habits of the writer, which show on every line.
func (r *reader) warnOnce(code Code) {
	for i, noted := range r.noted {
		if noted == "" {
			r.noted[i] = code
			r.warn(code)
		}
		if r.noted[i] == code {
			return
		}
	}
}

func (r *reader) malformed(reason string) error {
	return &Error{Line: r.line, Reason: reason, Err: ErrMalformed}
}

// fault is malformed for an error that can be confined to the current section.
func (r *reader) fault(reason string) error {
	err := &Error{Line: r.line, Reason: reason, Err: ErrMalformed}
	if !r.confine {
		return err
	}
	r.doc.Faults = append(r.doc.Faults, Fault{Stream: len(r.doc.streams) - 1, Type: r.kind, Err: err})
	return nil
}
