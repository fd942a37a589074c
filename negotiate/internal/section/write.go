package section

import (
	"net/netip"
	"strconv"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/rtpmap"
)

// Writer is SDP that is being written. It checks nothing, so every value must be a
// number, a token that the reader has checked, or text that has passed scan.IsText.
type Writer []byte

func (w *Writer) end(line []byte) { *w = append(Writer(line), "\r\n"...) }

// Attribute adds an attribute. One with no value is a flag.
func (w *Writer) Attribute(name, value string) {
	line := append(append(*w, "a="...), name...)
	if value != "" {
		line = append(append(line, ':'), value...)
	}
	w.end(line)
}

// Flag adds an attribute with no value, if it is set.
func (w *Writer) Flag(name string, set bool) {
	if set {
		w.Attribute(name, "")
	}
}

// Number adds an attribute whose value is a number.
func (w *Writer) Number(name string, n uint64) { w.end(strconv.AppendUint(w.begin(name), n, 10)) }

// For adds an attribute whose value begins with the format that it is for.
func (w *Writer) For(name string, number rtpmap.PayloadType, value string) {
	w.end(append(append(append(w.begin(name), number.String()...), ' '), value...))
}

// Composed adds an attribute whose value a function appends.
func (w *Writer) Composed(name string, appendValue func([]byte) []byte) {
	w.end(appendValue(w.begin(name)))
}

func (w *Writer) begin(name string) []byte { return append(append(append(*w, "a="...), name...), ':') }

// AppendAddress appends "IN IP4 ADDRESS" or "IN IP6 ADDRESS".
func AppendAddress(b []byte, addr netip.Addr) []byte {
	if addr.Is4() {
		return addr.AppendTo(append(b, "IN IP4 "...))
	}
	return addr.AppendTo(append(b, "IN IP6 "...))
}

// Origin adds v= and o=.
func (w *Writer) Origin(username string, id, version uint64, addr netip.Addr) {
	line := append(append(append(*w, "v=0\r\no="...), username...), ' ')
	line = append(strconv.AppendUint(line, id, 10), ' ')
	line = append(strconv.AppendUint(line, version, 10), ' ')
	w.end(AppendAddress(line, addr))
}

// Session adds the lines from s= to z=. shared is the address of a c= line, if it is
// valid. The times are those of an earlier description, if there is one.
func (w *Writer) Session(name string, shared netip.Addr, bandwidths []sdp.Bandwidth, earlier *sdp.SessionDescription) {
	w.end(append(append(*w, "s="...), name...))
	if shared.IsValid() {
		w.end(AppendAddress(append(*w, "c="...), shared))
	}
	w.bandwidths(bandwidths)
	if earlier == nil {
		w.end(append(*w, "t=0 0"...))
		return
	}
	for _, t := range earlier.TimeDescriptions {
		line := append(strconv.AppendUint(append(*w, "t="...), t.Timing.StartTime, 10), ' ')
		w.end(strconv.AppendUint(line, t.Timing.StopTime, 10))
		for _, repeat := range t.RepeatTimes {
			w.end(append(append(*w, "r="...), repeat.String()...))
		}
	}
	if len(earlier.TimeZones) > 0 {
		line := append(*w, "z="...)
		for _, zone := range earlier.TimeZones {
			line = append(append(line, zone.String()...), ' ')
		}
		w.end(line[:len(line)-1])
	}
}

func (w *Writer) bandwidths(lines []sdp.Bandwidth) {
	for _, b := range lines {
		w.end(append(append(*w, "b="...), b.String()...))
	}
}

// Shares reports whether the section does without a c= line of its own, where the
// session has one with the given address.
func (s *Section) Shares(addr netip.Addr) bool { return !s.Live || s.At.Addr == addr }

// Begin adds a section up to its packet times. The attributes of the other packages
// follow, and then [Writer.End]. shared is the address of the session's c= line.
func (w *Writer) Begin(s *Section, shared netip.Addr) {
	w.mediaLine(s)
	if !s.Shares(shared) {
		line := AppendAddress(append(*w, "c="...), s.At.Addr)
		if s.Multicast && s.At.Addr.Is4() {
			line = strconv.AppendUint(append(line, '/'), uint64(s.TTL), 10)
		}
		w.end(appendCount(line, s.AddressCount))
	}
	w.bandwidths(s.Bandwidths)
	for i := range s.Formats {
		f := &s.Formats[i]
		if w.For("rtpmap", f.Number, f.Text); f.Params != "" {
			w.For("fmtp", f.Number, string(f.Params))
		}
	}
	if s.Ptime != 0 {
		w.Attribute("ptime", formatPtime(s.Ptime))
	}
	if s.MaxPtime != 0 {
		w.Attribute("maxptime", formatPtime(s.MaxPtime))
	}
}

func (w *Writer) mediaLine(s *Section) {
	line := append(append(append(*w, "m="...), s.Kind...), ' ')
	line = append(appendCount(strconv.AppendUint(line, uint64(s.At.Port), 10), s.PortCount), ' ')
	if s.Protos == nil {
		line = append(line, s.Proto.String()...)
	}
	for i, word := range s.Protos {
		if i > 0 {
			line = append(line, '/')
		}
		line = append(line, word...)
	}
	if len(s.Formats) == 0 {
		line = append(append(line, ' '), s.FirstFormat...)
	}
	for i := range s.Formats {
		line = append(append(line, ' '), s.Formats[i].Number.String()...)
	}
	w.end(line)
}

func appendCount(b []byte, count uint16) []byte {
	if count == 0 {
		return b
	}
	return strconv.AppendUint(append(b, '/'), uint64(count), 10)
}

// End adds the user's attributes and the direction.
func (w *Writer) End(s *Section) {
	for _, a := range s.Added {
		w.Attribute(a.Key, a.Value)
	}
	// Fax gateways expect no attribute of RTP's, so beyond RTP the default goes unsaid.
	w.Flag(s.Direction.String(), s.Live && (s.Proto.Has(RTP) || s.Direction != SendRecv))
}
