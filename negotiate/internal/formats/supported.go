// Package formats chooses the formats of one RTP line, numbers them and settles them,
// each by the rule of its subtype.
//
// [Compile] checks the formats that we support. [Answerer] and [Offerer] fill in our
// section from them, [Pair] finds what the peer's answer has taken, and [Settle] works
// out both directions of what was agreed. Where we speak for another side, [Passage] and
// [Answerer.Restate] fill in our section from the formats that it has stated.
package formats

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Config is what the user says of the formats of one kind of stream.
type Config struct {
	Kind                                mediatype.Kind
	Formats                             []mediatype.Format
	Numbers                             map[mediatype.Format]rtpmap.PayloadType
	LocalOrder, SingleCodec, NoFallback bool
	Ptime, MaxPtime                     time.Duration
}

// Supported is a Config that has been checked and spelled out. It never changes.
type Supported struct {
	Config   // with the packet times of the formats where it had none
	HasCodec bool

	all           []local // in our order, with the companions last; the index is the rank
	numbered      rtpmap.Set
	hasDependents bool
}

// local is one format that we support.
type local struct {
	*catalog.Encoding
	params   fmtp.Params
	number   rtpmap.PayloadType
	numbered bool // number was configured
	target   rtpmap.PayloadType
	targeted bool // it refers to the format whose configured number is target
	fallback bool // listed in offers, though not configured
}

// KindOf returns the kind that a list of formats implies: that of its first codec, or
// of the first format that states one. It returns "" where there is none.
func KindOf(c *catalog.Catalog, list []mediatype.Format) mediatype.Kind {
	for _, f := range list {
		resolved, _ := c.Registry.Resolve(f) // Compile reports an error
		if resolved.Kind != "" && (f.Kind != "" || c.Subtype(resolved.Kind, resolved.Name).Role == mediatype.RoleCodec) {
			return resolved.Kind
		}
	}
	return ""
}

// Compile checks a config.
func Compile(c *catalog.Catalog, config Config) (Supported, error) {
	s := Supported{Config: config, all: make([]local, 0, len(config.Formats)+2)}
	resolved := make([]local, 0, 16)
	var ptime, maxPtime time.Duration
	for _, configured := range config.Formats {
		f, err := s.resolve(c, configured)
		if err != nil {
			return Supported{}, err
		}
		ptime, maxPtime = shorter(ptime, f.cutPacketTime("ptime")), shorter(maxPtime, f.cutPacketTime("maxptime"))
		s.HasCodec = s.HasCodec || f.isCodec()
		resolved = append(resolved, f)
	}
	s.Ptime, s.MaxPtime = cmp.Or(s.Ptime, ptime), cmp.Or(s.MaxPtime, maxPtime)

	for i, f := range resolved {
		if _, hasRate := config.Formats[i].Params.Get("rate"); f.isCodec() || config.Formats[i].Clock != 0 || hasRate || !s.HasCodec {
			s.add(f)
		} else {
			s.addAtEachRate(c, f, resolved)
		}
	}
	if !s.HasCodec && len(resolved) > 0 && !slices.ContainsFunc(s.all, func(f local) bool { return f.Subtype.IsCompanion() }) {
		return Supported{}, errors.New("the Formats hold nothing for redundancy or retransmission to carry")
	}
	if err := s.addFallbacks(c, resolved); err != nil {
		return Supported{}, err
	}
	err := s.checkNumbers()
	return s, err
}

func (f *local) isCodec() bool { return f.Subtype.Role == mediatype.RoleCodec }

func (s *Supported) resolve(c *catalog.Catalog, configured mediatype.Format) (local, error) {
	f := configured
	if f.Kind = cmp.Or(f.Kind, s.Kind); f.Kind != s.Kind {
		return local{}, fmt.Errorf("format %.60q is not of Kind %s", f, s.Kind)
	}
	f, err := c.Registry.Resolve(f)
	if err != nil {
		return local{}, err
	}
	if !scan.IsText(string(f.Params)) {
		return local{}, fmt.Errorf("format %.60q is not UTF-8", f)
	}
	l := local{Encoding: c.Encoding(f.Kind, f.Encoding()), params: f.Params}
	if references := l.Subtype.AppendReferences(nil, f.Params); len(references) > 0 {
		l.target = references[0]
		if l.targeted = slices.Contains(slices.Collect(maps.Values(s.Numbers)), l.target); !l.targeted {
			// The numbers name nothing of ours, so only their count is kept.
			l.params = l.Subtype.MapReferences(f.Params, func(rtpmap.PayloadType) rtpmap.PayloadType { return 0 })
		}
	}
	l.number, l.numbered = s.Numbers[configured]
	return l, nil
}

// cutPacketTime takes out a parameter that SDP writes as an attribute.
func (f *local) cutPacketTime(name string) time.Duration {
	value, _ := f.params.Get(name)
	d, ok := section.ParsePtime(value)
	if ok {
		f.params = f.params.Without(name)
	}
	return d
}

// add keeps the companions behind all else, and no format twice.
func (s *Supported) add(f local) {
	if slices.ContainsFunc(s.all, func(old local) bool { return old.Encoding.Encoding == f.Encoding.Encoding && old.params == f.params }) {
		return
	}
	at := len(s.all)
	for at > 0 && !f.Subtype.IsCompanion() && s.all[at-1].Subtype.IsCompanion() {
		at--
	}
	s.all, s.hasDependents = slices.Insert(s.all, at, f), s.hasDependents || f.Subtype.IsDependent()
}

// addAtEachRate spells out a format that serves codecs and was given no clock rate.
func (s *Supported) addAtEachRate(c *catalog.Catalog, f local, beside []local) {
	if f.Subtype.IsCompanion() {
		s.add(f)
		f.numbered = false
	}
	for _, codec := range beside {
		if !codec.isCodec() {
			continue
		}
		e := f.Encoding.Encoding
		if e.Clock = codec.Clock; f.Subtype.Role == mediatype.RoleRedundancy {
			e.Channels = codec.Channels
		}
		if f.Encoding = c.Encoding(f.Kind, e); f.Subtype.IsCompanion() && !f.Usual {
			if _, err := f.Subtype.Clean(f.With(f.params), nil); err != nil {
				continue
			}
		}
		s.add(f)
		f.numbered = false
	}
}

func (s *Supported) addFallbacks(c *catalog.Catalog, configured []local) error {
	for _, codec := range configured {
		if !codec.isCodec() || codec.Subtype.Fallback == "" || s.NoFallback {
			continue
		}
		f, err := s.resolve(c, mediatype.Format{Name: codec.Subtype.Fallback})
		if err != nil {
			return fmt.Errorf("the fallback of %s: %w", codec.Name, err)
		}
		// One that is configured is the fallback, whatever its parameters.
		if !slices.ContainsFunc(configured, func(own local) bool { return own.isCodec() && own.Is(f.Encoding) }) {
			f.fallback = true
			s.add(f)
		}
	}
	return nil
}

func (s *Supported) checkNumbers() error {
	for _, f := range s.all {
		if !f.numbered {
			continue
		}
		if err := CheckNumber(f.number, f.Encoding.Encoding); err != nil {
			return err
		}
		if s.numbered.Contains(f.number) {
			return fmt.Errorf("payload type %d is given to two formats", f.number)
		}
		s.numbered.Add(f.number)
	}
	return nil
}

// CheckNumber returns why we cannot offer an encoding under a number, or nil.
func CheckNumber(number rtpmap.PayloadType, e rtpmap.Encoding) error {
	if number > rtpmap.MaxPayloadType || number.ClashesWithRTCP() {
		return fmt.Errorf("payload type %d of %s: want 0 to 63 or 96 to 127", number, e.Name)
	}
	if static, ok := rtpmap.Static(number); ok && !static.Equal(e) {
		return fmt.Errorf("payload type %d of %s is the static one of %v", number, e.Name, static)
	}
	return nil
}

// HasFormat reports whether we support a format of the given name.
func (s *Supported) HasFormat(name string) bool {
	return slices.ContainsFunc(s.all, func(f local) bool { return scan.EqualFold(f.Name, name) })
}

// resembles reports whether the format can stand for an encoding. A dependent format
// has the channels of what it carries, so those do not count.
func (f *local) resembles(e *catalog.Encoding) bool {
	return f.Subtype == e.Subtype && (f.Subtype.Registered || scan.EqualFold(f.Name, e.Name)) &&
		(f.Clock == mediatype.AnyClock || f.Clock == e.Clock && (f.Channels == e.Channels || f.Subtype.IsDependent()))
}

const errRuleText note.Reason = "the subtype's rule gave parameters that are not one line of text"

// answer returns the parameters with which the format answers an encoding that it
// resembles, or why it cannot.
func (f *local) answer(e *catalog.Encoding, offered fmtp.Params, context mediatype.Context) (params fmtp.Params, err error) {
	switch {
	case f.Subtype.Rule.Answer != nil:
		params, err = e.Answer(offered, f.params, context)
	case f.Subtype.IsDependent(), context.Multicast: // the references, and a group's view, are the offer's
		params = offered
	default:
		params = f.params
	}
	if err == nil && params != f.params && !scan.IsText(string(params)) {
		return "", errRuleText
	}
	return params, err
}

// offer returns the parameters with which we offer the format.
func (f *local) offer(context mediatype.Context) fmtp.Params {
	if rule := f.Subtype.Rule.Offer; rule != nil {
		return rule(f.With(f.params), context)
	}
	return f.params
}

// OnlyAnswers reports whether there are codecs, of which none has a clock rate that could be offered.
func (s *Supported) OnlyAnswers() bool {
	return s.HasCodec && !slices.ContainsFunc(s.all, func(f local) bool { return !f.Subtype.IsCompanion() && f.Clock != mediatype.AnyClock })
}
