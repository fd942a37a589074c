// Package catalog indexes a registry of subtypes for reading SDP. It gives each
// encoding one shared value, so that a format is a pointer and its parameters.
package catalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Subtype is an entry of the registry, or stands for every name that it lacks.
type Subtype struct {
	mediatype.Subtype
	Registered  bool
	NeedsParams bool // a parameter is required
	// Default is the default of its unnamed parameter, if that is clean as it stands. Peers
	// mostly write just that, as in "a=fmtp:101 0-15".
	Default fmtp.Params
	usual   []*Encoding
}

func (s *Subtype) bareDefault() fmtp.Params {
	for _, p := range s.Params {
		if p.Place != mediatype.InFmtpBare || len(s.Clocks) == 0 {
			continue
		}
		f := mediatype.Format{Clock: s.Clocks[0], Channels: max(s.Channels, 1), Params: fmtp.Params(p.Default)}
		if cleaned, err := s.Clean(f, nil); err == nil && cleaned.Params == f.Params {
			return f.Params
		}
	}
	return ""
}

// IsCompanion reports whether formats of the subtype serve the codecs beside them.
func (s *Subtype) IsCompanion() bool {
	return s.Role == mediatype.RoleEvents || s.Role == mediatype.RoleCompanion
}

// IsDependent reports whether formats of the subtype refer to others.
func (s *Subtype) IsDependent() bool { return s.Role >= mediatype.RoleRedundancy }

// Tiers is the number of values of [Subtype.Tier].
const Tiers = 3

// Tier orders the subtypes so that a format refers only to those of a lower tier:
// 1 for redundancy, 2 for retransmission and 0 for all else.
func (s *Subtype) Tier() int {
	return int(max(s.Role, mediatype.RoleCompanion) - mediatype.RoleCompanion)
}

// Encoding is what a payload type stands for. Its fields never change.
type Encoding struct {
	rtpmap.Encoding // with no Name where nothing defines the number
	Kind            mediatype.Kind
	Subtype         *Subtype
	Text            string // as we write it in a=rtpmap
	Usual           bool   // its subtype is known to allow its clock rate and channels

	static     rtpmap.PayloadType
	staticText string // the static number and Text, if it has such a number
	cache      *cache // nil where each list is judged anew
}

// With returns the format of the encoding that has the given parameters.
func (e *Encoding) With(params fmtp.Params) (f mediatype.Format) {
	f.Kind, f.Name, f.Clock, f.Channels, f.Params = e.Kind, e.Name, e.Clock, e.Channels, params
	return f
}

// Is reports whether the two are one encoding.
func (e *Encoding) Is(other *Encoding) bool { return e == other || e.Equal(other.Encoding) }

// Static returns the number that RFC 3551 gives the encoding, if it gives one.
func (e *Encoding) Static() (rtpmap.PayloadType, bool) { return e.static, e.staticText != "" }

// Label returns the value of the a=rtpmap that binds the number to the encoding.
func (e *Encoding) Label(number rtpmap.PayloadType) string {
	if e.staticText != "" && e.static == number {
		return e.staticText
	}
	return number.String() + " " + e.Text
}

// Catalog is a registry, indexed. It is safe for concurrent use.
type Catalog struct {
	Registry mediatype.Registry

	byName map[string][]*Subtype // by the name as registered, and in lower case
	// byText holds each subtype at its usual clock rates, in the bucket of its Text.
	// Nearly every a=rtpmap is found there and needs no parsing or checking.
	byText       [256][]*Encoding
	staticAudio  [lastStatic + 1]*Encoding
	unregistered Subtype
	undefined    Encoding
}

const lastStatic rtpmap.PayloadType = 34 // RFC 3551 table 5

// cachedFrom is the number of parameters from which a subtype's lists cost more to judge than to look up.
const cachedFrom = 8

// New indexes a registry. The empty one means the standard one, and only that has a cache: the
// functions of a user's subtype may depend on more than their arguments.
func New(registry mediatype.Registry) *Catalog {
	if subtypes := registry.Subtypes(); len(subtypes) > 0 {
		return index(registry, subtypes, nil)
	}
	registry = mediatype.Standard()
	return index(registry, registry.Subtypes(), newCache())
}

func index(registry mediatype.Registry, subtypes []mediatype.Subtype, verdicts *cache) *Catalog {
	c := &Catalog{Registry: registry, byName: map[string][]*Subtype{}}
	c.undefined.Subtype = &c.unregistered
	for _, entry := range subtypes {
		s := &Subtype{Subtype: entry, Registered: true}
		s.NeedsParams = slices.ContainsFunc(s.Params, func(p mediatype.Param) bool { return p.Required })
		s.Default = s.bareDefault()
		for _, name := range slices.Compact([]string{s.Name, strings.ToLower(s.Name)}) {
			c.byName[name] = append(c.byName[name], s)
		}
		kinds := []mediatype.Kind{s.Kind}
		if s.Kind == "" {
			kinds = []mediatype.Kind{mediatype.Audio, mediatype.Video}
		}
		for _, kind := range kinds {
			for _, clock := range s.Clocks {
				e := newEncoding(kind, s, rtpmap.Encoding{Name: s.Name, Clock: clock, Channels: max(s.Channels, 1)})
				if c.addUsual(e); len(s.Params) >= cachedFrom {
					e.cache = verdicts
				}
			}
		}
	}
	return c
}

func newEncoding(kind mediatype.Kind, s *Subtype, from rtpmap.Encoding) *Encoding {
	e := &Encoding{Encoding: from, Kind: kind, Subtype: s, Text: from.String()}
	if number, ok := rtpmap.StaticType(from); ok {
		e.static, e.staticText = number, e.Label(number)
	}
	return e
}

func (c *Catalog) addUsual(e *Encoding) {
	e.Usual, e.Subtype.usual = true, append(e.Subtype.usual, e)
	c.byText[bucket(e.Text)] = append(c.byText[bucket(e.Text)], e)
	if number, ok := e.Static(); ok && e.Kind == mediatype.Audio {
		c.staticAudio[number] = e
	}
}

// bucket spreads the texts of encodings by their name, its length and their clock rate, at
// a fraction of what a map's hash would cost.
func bucket(text string) byte {
	if len(text) < 4 {
		return 0
	}
	return text[0] + 7*text[3] + 29*text[len(text)-4] + 53*byte(len(text))
}

// Subtype returns the entry for a name in any letter case, or that for every
// unregistered name.
func (c *Catalog) Subtype(kind mediatype.Kind, name string) *Subtype {
	for range 2 {
		for _, s := range c.byName[name] {
			if s.Kind == kind || s.Kind == "" {
				return s
			}
		}
		name = strings.ToLower(name)
	}
	return &c.unregistered
}

// Encoding returns an encoding, under its registered name if it has one.
func (c *Catalog) Encoding(kind mediatype.Kind, e rtpmap.Encoding) *Encoding {
	s := c.Subtype(kind, e.Name)
	for _, usual := range s.usual {
		if usual.Kind == kind && usual.Clock == e.Clock && usual.Channels == e.Channels {
			return usual
		}
	}
	e.Name = cmp.Or(s.Name, e.Name)
	return newEncoding(kind, s, e)
}

// Parse returns the encoding that the text after the number in an a=rtpmap names.
func (c *Catalog) Parse(kind mediatype.Kind, text string) (*Encoding, error) {
	bare, isMono := strings.CutSuffix(text, "/1")
	for _, e := range c.byText[bucket(bare)] {
		if e.Text == bare && e.Kind == kind && (!isMono || e.Channels == 1) {
			return e, nil
		}
	}
	e, err := rtpmap.ParseEncoding(text)
	if err != nil {
		return nil, err
	}
	return c.Encoding(kind, e), nil
}

// Static returns what a number means with no a=rtpmap. Where that is nothing, the
// encoding has no Name.
func (c *Catalog) Static(kind mediatype.Kind, number rtpmap.PayloadType) *Encoding {
	if number <= lastStatic && kind == mediatype.Audio && c.staticAudio[number] != nil {
		return c.staticAudio[number]
	}
	if static, ok := rtpmap.Static(number); ok {
		return c.Encoding(kind, static)
	}
	return &c.undefined
}
