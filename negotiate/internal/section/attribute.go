package section

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/sdptext"
)

// Topic is the attributes that one package reads and writes, or a set of topics.
type Topic uint32

// The topics.
const (
	topicFormats Topic = 1 << iota
	topicTerms
	RTCP
	Feedback
	Crypto
	Fax

	// These are the engine's only where their feature is switched on.
	ICE
	DTLS
	MID
	Bundle
	ReducedSize
	Extmap
	Simulcast
	Source
	Data
	Precondition
	Capability
)

// WebRTC is the topics of WebRTC's parts.
const WebRTC = ICE | DTLS | MID | Bundle | ReducedSize | Extmap | Simulcast | Source | Data

const (
	alwaysOn = topicFormats | topicTerms | RTCP | Feedback | Crypto | Fax
	// ofSession are the topics that may stand at the session level.
	ofSession = topicTerms | topicOther | ICE | DTLS | Bundle | Extmap | Source | Capability
)

// topicOf returns the topic of an attribute's name in lower case, or 0.
func topicOf(name string) Topic {
	switch name {
	case "rtpmap", "fmtp":
		return topicFormats
	case "sendrecv", "sendonly", "recvonly", "inactive", "ptime", "maxptime":
		return topicTerms
	case "rtcp", "rtcp-mux", "rtcp-mux-only":
		return RTCP
	case "rtcp-fb":
		return Feedback
	case "crypto":
		return Crypto
	case "curr", "des", "conf":
		return Precondition
	case "csup", "creq", "acap", "tcap", "pcfg", "acfg":
		return Capability
	case "t38faxversion", "t38maxbitrate", "t38faxfillbitremoval", "t38faxtranscodingmmr", "t38faxtranscodingjbig",
		"t38faxratemanagement", "t38faxmaxbuffer", "t38faxmaxdatagram", "t38faxudpec":
		return Fax
	case "candidate", "ice-ufrag", "ice-pwd", "ice-lite", "ice-options", "ice-mismatch", "end-of-candidates":
		return ICE
	case "fingerprint", "setup", "tls-id":
		return DTLS
	case "mid":
		return MID
	case "group", "bundle-only":
		return Bundle
	case "rtcp-rsize":
		return ReducedSize
	case "extmap", "extmap-allow-mixed":
		return Extmap
	case "rid", "simulcast":
		return Simulcast
	case "msid", "msid-semantic", "ssrc", "ssrc-group":
		return Source
	case "sctp-port", "sctpmap", "max-message-size":
		return Data
	}
	return 0
}

// classify returns the topic of an attribute whose name is in any letter case, if that is switched on.
func classify(a *sdp.Attribute, on Topic) Topic {
	topic := topicOf(a.Key)
	if topic == 0 {
		topic = topicOf(strings.ToLower(a.Key))
	}
	if topic == Bundle && a.Value != "" { // a=group has other uses too
		if semantics, _ := scan.CutWord(a.Value); !scan.EqualFold(semantics, "BUNDLE") {
			return 0
		}
	}
	return topic & (on | alwaysOn)
}

// Attributes are those of one level of a description.
type Attributes struct {
	// Stream is the index of the stream that they belong to, or [note.Session]. It is
	// that of their m= line, unless an answer has the line out of place.
	Stream int
	// Added are the attributes that the user adds, where we write the section.
	Added []sdp.Attribute

	doc      *sdptext.Document
	position int // of the m= line in doc
	all      []sdp.Attribute
	topics   []Topic // of each of all; none for one that holds a key
	present  Topic
	lines    []int // of each of all, where they are not those of doc
}

const topicOther Topic = 1 << 31 // of the attributes that negotiation has no use for

func (a *Attributes) resetAttributes(doc *sdptext.Document, stream int, all []sdp.Attribute) {
	a.Stream, a.Added, a.doc, a.position, a.all, a.topics, a.present = stream, a.Added[:0], doc, stream, all, a.topics[:0], 0
	a.lines = nil
}

// Attribute is an attribute of the text that a section was read from.
type Attribute struct {
	sdp.Attribute
	index int
}

// Has reports whether there is an attribute of the topic.
func (a *Attributes) Has(topic Topic) bool { return a.present&topic != 0 }

// About yields the attributes of a topic, in their order.
func (a *Attributes) About(topic Topic) iter.Seq[Attribute] {
	return func(yield func(Attribute) bool) {
		if !a.Has(topic) {
			return
		}
		for i, its := range a.topics {
			if its&topic != 0 && !yield(Attribute{a.all[i], i}) {
				return
			}
		}
	}
}

// LineOf returns the line of an attribute.
func (a *Attributes) LineOf(attribute Attribute) int { return a.lineAt(attribute.index) }

func (a *Attributes) lineAt(index int) int {
	if 0 <= index && index < len(a.lines) {
		return a.lines[index]
	}
	return a.doc.AttributeLine(a.position, index)
}

// Repair notes what is wrong with an attribute, unless that is nil.
func (a *Attributes) Repair(notes *note.List, attribute Attribute, fault error) {
	if fault != nil {
		notes.Add(note.Note{Code: note.RepairedAttribute, Stream: a.Stream, Line: a.LineOf(attribute), Subject: attribute.Key, Cause: fault})
	}
}

// Other returns the value of the first attribute of the given name, in any letter
// case, among those that negotiation has no use for.
func (a *Attributes) Other(name string) string {
	for attribute := range a.About(topicOther) {
		if scan.EqualFold(attribute.Key, name) {
			return attribute.Value
		}
	}
	return ""
}

// Others returns a copy of the attributes that negotiation has no use for, without
// any that holds a key.
func (a *Attributes) Others() []sdp.Attribute {
	count := 0
	for range a.About(topicOther) {
		count++
	}
	if count == 0 {
		return nil
	}
	others := make([]sdp.Attribute, 0, count)
	for attribute := range a.About(topicOther) {
		others = append(others, attribute.Attribute)
	}
	return others
}

// sort finds the topic of each attribute.
func (a *Attributes) sort(on Topic) {
	a.topics = slices.Grow(a.topics[:0], len(a.all))[:len(a.all)]
	for i := range a.all {
		attribute := &a.all[i]
		topic := classify(attribute, on|Precondition) // while they are off, they are the user's, and yet noted
		if topic&(on|alwaysOn) == 0 && !holdsKey(attribute) {
			topic |= topicOther
		}
		a.topics[i], a.present = topic, a.present|topic
	}
}

// checkCounts refuses a level with far more attributes of a topic than any real one has, as the work
// on some grows faster than their number.
func (a *Attributes) checkCounts() error {
	for _, limit := range [...]struct {
		topic Topic
		most  int
		what  string
	}{{ICE, 264, "ICE"}, {DTLS, 18, "DTLS"}, {Extmap, 128, "header extensions"}, {Simulcast, 128, "simulcast"}, {Source, 1024, "sources"}} {
		if len(a.all) <= limit.most {
			continue
		}
		count := 0
		for attribute := range a.About(limit.topic) {
			if count++; count > limit.most {
				return &sdptext.Error{Line: a.LineOf(attribute), Reason: fmt.Sprintf("more than %d attributes for %s in one place", limit.most, limit.what), Err: sdptext.ErrTooLarge}
			}
		}
	}
	return nil
}

// Position returns the index of the m= line in its description.
func (a *Attributes) Position() int { return a.position }

// holdsKey reports whether an attribute of no topic has a key in it: MIKEY's
// (RFC 4567), the second half of an a=crypto that a relay has folded, or a whole one.
func holdsKey(a *sdp.Attribute) bool {
	_, hasKey := BeforeKey(a.Value)
	return hasKey || scan.Spelled(a.Key, "key-mgmt", "inline") != "" ||
		scan.EqualFold(a.Key, "acap") && strings.Contains(strings.ToLower(a.Value), "key-mgmt")
}

// BeforeKey returns value up to any SRTP key or ICE password in it, as there is in an
// attribute that was wrapped in another (RFC 5939) or lost its line end.
func BeforeKey(value string) (before string, hasKey bool) {
	const method = "inline"
	// The method has no colon, so each search can start that far past the last.
	for at := len(method); at < len(value); at += len(method) + 1 {
		i := strings.IndexByte(value[at:], ':')
		if i < 0 {
			break
		}
		if at += i; endsWith(value[:at], method) || endsWith(value[:at], "ice-pwd") {
			return value[:at], true
		}
	}
	return value, false
}

func endsWith(text, word string) bool {
	return len(text) >= len(word) && scan.EqualFold(text[len(text)-len(word):], word)
}

// CheckAdded checks attributes that a user adds to our SDP, where the given topics are switched on.
func CheckAdded(attributes []sdp.Attribute, on Topic) error {
	for _, a := range attributes {
		switch {
		case !scan.IsToken(a.Key):
			return fmt.Errorf("attribute name %.20q is not a token", a.Key)
		case classify(&a, on) != 0:
			return fmt.Errorf("attribute %q is the engine's to write", a.Key)
		case !scan.IsText(a.Value) || scan.Trim(a.Value) != a.Value:
			return fmt.Errorf("the value of attribute %.40q must be one line of UTF-8 with no blanks around it", a.Key)
		case a.Key == strings.ToLower(a.Key):
			continue
		}
		probe := "v=0\no=- 0 0 IN IP4 0.0.0.0\ns=-\nt=0 0\na=" + a.Key + "\n"
		if _, err := sdptext.Read([]byte(probe), sdptext.Options{Strict: true}); err != nil {
			return fmt.Errorf("attribute name %.40q is not in its registered letter case", a.Key)
		}
	}
	return nil
}
