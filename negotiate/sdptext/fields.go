package sdptext

import (
	"math"
	"net/url"
	"strings"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// field reads any line but m=.
func (r *reader) field(value string) error {
	all, ok := &r.doc.Description, value != ""
	switch r.kind {
	case 'v':
		if value != "0" && (!ok || strings.Trim(value, "0") != "") {
			return r.malformed("version " + quote(value) + ": want 0")
		}
	case 'c':
		return r.connection(value)
	case 'o':
		r.doc.session.line = r.line
		ok = r.origin(value)
	case 's':
		all.SessionName = sdp.SessionName(value)
	case 'i', 'k':
		if ok && !r.titleOrKey(value) {
			r.warn(RepeatedLine)
		}
	case 'e':
		if ok {
			keepFirst(&all.EmailAddress, value) // SDP allows several; the model holds one
		}
	case 'p':
		if ok {
			keepFirst(&all.PhoneNumber, value)
		}
	case 'u':
		all.URI = readURI(value)
		ok = all.URI != nil
	case 'b':
		ok = r.bandwidth(value)
	case 't':
		ok = r.timing(value)
	case 'r':
		ok = r.repeat(value)
	case 'z':
		ok = r.zones(value)
	case 'a':
		r.attribute(value)
		return nil
	}
	if !ok {
		r.warn(BadLine)
	}
	return nil
}

// titleOrKey reads i= or k=, and reports whether it is the first of its section.
func (r *reader) titleOrKey(value string) bool {
	d := r.doc
	title, key := &d.Description.SessionInformation, &d.Description.EncryptionKey
	if n := len(d.streams); n > 0 {
		title, key = &d.streams[n-1].media.MediaTitle, &d.streams[n-1].media.EncryptionKey
	}
	if r.kind == 'i' {
		return keepFirst(title, value)
	}
	return keepFirst(key, value)
}

// keepFirst sets a field that is not set yet, and reports whether it did.
func keepFirst[T ~string](field **T, value string) bool {
	if *field != nil {
		return false
	}
	v := T(value)
	*field = &v
	return true
}

// readURI returns nil for what is no URI, or could not be written again as one.
func readURI(value string) *url.URL {
	uri, err := url.Parse(value)
	if err != nil || strings.ContainsAny(value, " \t") {
		return nil
	}
	if again, err := url.Parse(uri.String()); err != nil || again.String() != uri.String() {
		return nil
	}
	return uri
}

func unknownOrigin() sdp.Origin {
	return sdp.Origin{Username: "-", NetworkType: "IN", AddressType: "IP4", UnicastAddress: "0.0.0.0"}
}

// origin reads o=, and reports whether it is well formed. Nothing in it decides
// where media goes, so whatever is wrong with it is repaired.
func (r *reader) origin(value string) bool {
	user, rest := r.word(value)
	id, rest, idOK := cutNumber(rest)
	version, rest, versionOK := cutNumber(rest)
	if family, address := usualAddress(rest); idOK && versionOK && address != "" {
		o := &r.doc.Description.Origin
		o.Username, o.SessionID, o.SessionVersion = user, id, version
		o.NetworkType, o.AddressType, o.UnicastAddress = "IN", family, address
		return true
	}
	for rest, words := value, 0; words < 6; words++ {
		_, rest = r.word(rest) // for its warning of blanks
	}
	return r.unusualOrigin(strings.FieldsFunc(value, func(c rune) bool { return c == ' ' || c == '\t' }))
}

// usualAddress reads "IN IP4 ADDRESS" or "IN IP6 ADDRESS" with single blanks and
// no suffix. It returns no address for any other text.
func usualAddress(text string) (family, address string) {
	switch {
	case strings.HasPrefix(text, "IN IP4 "):
		family = "IP4"
	case strings.HasPrefix(text, "IN IP6 "):
		family = "IP6"
	default:
		return "", ""
	}
	address = text[len("IN IP4 "):]
	for i := range len(address) {
		if address[i] <= ' ' || address[i] == '/' {
			return "", ""
		}
	}
	return family, address
}

func (r *reader) unusualOrigin(words []string) bool {
	o := &r.doc.Description.Origin
	*o = unknownOrigin()
	// A user name may hold blanks or be missing, so look for the two numbers
	// from the right.
	at := len(words) - 2
	if len(words) >= 5 && scan.IsDigits(words[len(words)-5]) && scan.IsDigits(words[len(words)-4]) {
		at = len(words) - 5 // in their place, whatever follows them
	}
	for at >= 0 && (!scan.IsDigits(words[at]) || !scan.IsDigits(words[at+1])) {
		at--
	}
	if at < 0 {
		return false
	}
	if at > 0 {
		o.Username = strings.Join(words[:at], "_")
	}
	o.SessionID, o.SessionVersion = lastDigits(words[at]), lastDigits(words[at+1])
	if len(words) != at+5 {
		return false
	}
	o.NetworkType, o.AddressType, o.UnicastAddress = r.spell(words[at+2], "IN"), r.spell(words[at+3], "IP4", "IP6"), words[at+4]
	return at == 1 && scan.IsToken(o.NetworkType) && scan.IsToken(o.AddressType)
}

// lastDigits reads a number of any length. One too large for 64 bits is valid
// SDP; its last 18 digits still tell one version from the next.
func lastDigits(digits string) uint64 {
	n, ok := scan.Decimal[uint64](digits, math.MaxUint64)
	if !ok {
		n, _ = scan.Decimal[uint64](digits[len(digits)-18:], math.MaxUint64)
	}
	return n
}

func (r *reader) connection(value string) error {
	if family, address := usualAddress(value); address != "" && r.at.connectionLine == 0 {
		r.at.connectionLine = r.line
		r.at.connection.NetworkType, r.at.connection.AddressType, r.at.address = "IN", family, sdp.Address{Address: address}
		return nil
	}
	network, value := r.word(value)
	family, value := r.word(value)
	address, value := r.word(value)
	if !scan.IsToken(network) || !scan.IsToken(family) || address == "" || address[0] == '/' || value != "" {
		return r.fault("want c=IN IP4 ADDRESS or c=IN IP6 ADDRESS")
	}
	if r.at.connectionLine != 0 {
		r.warn(RepeatedLine)
		return nil
	}
	r.at.connectionLine = r.line
	c := &r.at.connection
	c.NetworkType, c.AddressType = r.spell(network, "IN"), r.spell(family, "IP4", "IP6")
	r.at.address = sdp.Address{Address: address}
	if host, suffix, ok := strings.Cut(address, "/"); ok && c.NetworkType == "IN" && (c.AddressType == "IP4" || c.AddressType == "IP6") {
		r.at.address.Address = host
		// A literal address knows its family better than the line does.
		return r.addressSuffix(suffix, strings.Contains(host, ":") || c.AddressType == "IP6" && strings.Trim(host, "0123456789.") != "")
	}
	return nil
}

// addressSuffix reads TTL[/COUNT] after an IPv4 address, and COUNT after an
// IPv6 one (RFC 8866 §5.7).
func (r *reader) addressSuffix(suffix string, ipv6 bool) error {
	a := &r.at.address
	ttl, count, hasCount := strings.Cut(suffix, "/")
	var ok bool
	switch {
	case !ipv6:
		if a.TTL, ok = optional(ttl, 0, math.MaxUint8); !ok {
			return r.dropConnection("bad TTL " + quote(ttl) + ": want 0 to 255")
		}
	case hasCount:
		r.warn(BadLine) // IPv6 has no TTL
	default:
		count, hasCount = ttl, true
	}
	if hasCount {
		if a.Range, ok = optional(count, 1, math.MaxInt32); !ok {
			return r.dropConnection("bad address count " + quote(count) + ": want a number above 0")
		}
	}
	return nil
}

func (r *reader) dropConnection(reason string) error {
	r.at.connectionLine = 0
	return r.fault(reason)
}

func (r *reader) bandwidth(value string) bool {
	written, digits, _ := scan.Cut(value, ':')
	kind := scan.Trim(written)
	amount, ok := scan.Decimal[uint64](scan.Trim(digits), math.MaxUint64)
	if !ok || !scan.IsToken(kind) {
		return false
	}
	if len(kind) != len(written) || scan.IsBlank(digits[0]) {
		r.warnOnce(Blanks)
	}
	experimental := false
	if kind != "AS" && kind != "RS" && kind != "RR" {
		kind, experimental = strings.CutPrefix(r.spell(kind, "AS", "RS", "RR", "CT", "TIAS"), "X-")
	}
	r.doc.bandwidths = append(r.doc.bandwidths, sdp.Bandwidth{Experimental: experimental, Type: kind, Bandwidth: amount})
	return true
}
