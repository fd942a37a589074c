package qos

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// status is what an attribute says after its type.
type status struct {
	strength Strength // of an a=des
	scope    Scope
	ways     Ways
}

// readStatus reads the words of RFC 3312 §4 in lower case, with one space after each but the last.
func readStatus(text string, isDesired bool) (s status, ok bool) {
	switch {
	case !isDesired:
	case strings.HasPrefix(text, "mandatory "):
		s.strength, text = Mandatory, text[len("mandatory "):]
	case strings.HasPrefix(text, "optional "):
		s.strength, text = Optional, text[len("optional "):]
	case strings.HasPrefix(text, "none "):
		s.strength, text = None, text[len("none "):]
	default:
		return s, false
	}
	switch {
	case strings.HasPrefix(text, "local "):
		s.scope, text = Local, text[len("local "):]
	case strings.HasPrefix(text, "remote "):
		s.scope, text = Remote, text[len("remote "):]
	case strings.HasPrefix(text, "e2e "):
		s.scope, text = EndToEnd, text[len("e2e "):]
	default:
		return s, false
	}
	switch text {
	case "none":
	case "send":
		s.ways = Send
	case "recv":
		s.ways = Receive
	case "sendrecv":
		s.ways = Both
	default:
		return s, false
	}
	return s, true
}

// respell puts words into the form that readStatus takes.
func respell(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' })
	for i, word := range words {
		if scan.IsVisible(word) { // beyond ASCII, some letters have an ASCII one as their lower case
			words[i] = strings.ToLower(word)
		}
	}
	return strings.Join(words, " ")
}
