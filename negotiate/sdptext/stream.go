package sdptext

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// stream reads an m= line and starts its section.
func (r *reader) stream(value string) error {
	d := r.doc
	if len(d.streams) == r.maxStreams {
		return tooLarge(r.line, r.maxStreams, "m= lines")
	}
	if n := len(d.streams); n < cap(d.streams) {
		d.streams = d.streams[:n+1]
	} else {
		d.streams = append(d.streams, stream{})
	}
	s := &d.streams[len(d.streams)-1]
	s.places, s.media = places{line: r.line, firstAttribute: len(d.attributes), firstBandwidth: len(d.bandwidths)}, sdp.MediaDescription{}
	r.at, r.rank = &s.section, 0
	if reason := r.mediaName(&s.media.MediaName, value); reason != "" {
		return r.fault(reason)
	}
	return nil
}

// mediaName reads the value of an m= line, and returns the first thing that is
// wrong with it. Even then name gets a valid kind and proto.
func (r *reader) mediaName(name *sdp.MediaName, value string) (fault string) {
	kind, value, kindOK := r.token(value)
	ports, value := r.word(value)
	proto, value := r.word(value)
	if !kindOK || proto == "" {
		fault = "want m=KIND PORT PROTO FORMAT..."
		if kind, _, _ = strings.Cut(kind, "/"); !scan.IsToken(kind) {
			kind = "application"
		}
	}
	name.Media = r.spell(kind, "audio", "video", "image", "text", "application", "message")
	if !readPorts(&name.Port, ports) {
		name.Port, fault = sdp.RangedPort{}, cmp.Or(fault, "bad port "+quote(ports)+": want 0 to 65535")
	}
	var ok bool
	if name.Protos, ok = r.protos(proto); !ok {
		name.Protos, _ = r.protos("RTP/AVP")
		fault = cmp.Or(fault, "bad proto "+quote(proto))
	}
	var bad string
	switch name.Formats, bad = r.formats(value); {
	case fault != "":
	case bad != "" && (name.Formats == nil || !r.confine):
		fault = "bad format " + quote(bad)
	case bad != "":
		r.warn(BadLine) // the other formats can do without it
	case name.Formats == nil && name.Port.Value != 0:
		fault = "the m= line lists no format"
	case name.Formats == nil:
		r.warn(NoFormat)
	}
	return fault
}

// protos returns the parts of a proto, and whether each is a token.
func (r *reader) protos(proto string) ([]string, bool) {
	d := r.doc
	first := len(d.words)
	for more := true; more; {
		var word string
		if word, proto, more = scan.Cut(proto, '/'); !scan.IsToken(word) {
			return nil, false
		}
		d.words = append(d.words, r.spell(word, "RTP", "AVP", "SAVP", "AVPF", "SAVPF", "TLS", "DTLS", "SCTP", "MSRP", "BFCP"))
	}
	if len(d.words) > first+1 { // alone, "udp" and "TCP" are protos with their own case
		d.words[first] = r.spell(d.words[first], "RTP", "UDP", "TCP")
	}
	return part(d.words, first, len(d.words)), true
}

// formats returns the words of a format list that are tokens, and the first that
// is none.
func (r *reader) formats(list string) (formats []string, bad string) {
	d := r.doc
	first := len(d.words)
	for list != "" {
		format, rest, ok := r.token(list)
		if list = rest; ok {
			d.words = append(d.words, format)
		} else if bad == "" {
			bad = format
		}
	}
	return part(d.words, first, len(d.words)), bad
}

func readPorts(into *sdp.RangedPort, text string) bool {
	first, count, hasCount := scan.Cut(text, '/')
	port, ok := scan.Decimal[uint64](first, math.MaxUint16)
	into.Value = int(port)
	if ok && hasCount {
		into.Range, ok = optional(count, 1, math.MaxUint16)
	}
	return ok
}

// optional reads a number for one of pion's pointer fields.
func optional(text string, lowest, highest uint64) (*int, bool) {
	n, ok := scan.Decimal[uint64](text, highest)
	value := int(n)
	return &value, ok && n >= lowest
}

func (r *reader) attribute(text string) {
	// Most names are lower-case words, which need no second look.
	end := 0
	switch { // and these three are most of a large offer
	case strings.HasPrefix(text, "rtpmap:"):
		end = len("rtpmap")
	case strings.HasPrefix(text, "fmtp:"):
		end = len("fmtp")
	case strings.HasPrefix(text, "rtcp-fb:"):
		end = len("rtcp-fb")
	default:
		for end < len(text) && (text[end]-'a' < 26 || text[end] == '-') {
			end++
		}
	}
	key, value := text[:end], ""
	if end+1 < len(text) && end > 0 && text[end] == ':' && !scan.IsBlank(text[end+1]) {
		value = text[end+1:]
	} else if end < len(text) || end == 0 {
		if key, value = r.unusualAttribute(text); key == "" {
			r.warn(BadLine)
			return
		}
	}
	d := r.doc
	d.attributes = append(d.attributes, sdp.Attribute{Key: key, Value: value})
	d.lines = append(d.lines, r.line)
}

// knownAttributes is the names whose letter case and blanks the reader can
// judge. It is never written.
var knownAttributes = [...]string{
	"rtpmap", "fmtp", "ptime", "maxptime", "sendrecv", "sendonly", "recvonly", "inactive",
	"rtcp", "rtcp-mux", "rtcp-mux-only", "rtcp-rsize", "rtcp-fb", "crypto",
	"mid", "group", "bundle-only", "setup", "fingerprint",
}

// unusualAttribute returns no key for an attribute that has no valid name.
func (r *reader) unusualAttribute(text string) (key, value string) {
	written, padded, hasColon := strings.Cut(text, ":")
	key, value = scan.Trim(written), scan.Trim(padded)
	if !scan.IsToken(key) {
		return "", ""
	}
	key = r.spell(key, knownAttributes[:]...)
	// Blanks may begin, or be, the value of an attribute that we do not know.
	strayBlanks := value != padded && slices.Contains(knownAttributes[:], key)
	if len(key) != len(written) || strayBlanks {
		r.warnOnce(Blanks)
	}
	if hasColon && value == "" && (padded == "" || strayBlanks) {
		r.warn(BadLine)
	}
	return key, value
}
