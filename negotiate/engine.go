package negotiate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strings"
	"sync"

	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/sdes"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/negotiate/internal/transport"
	"github.com/sdpneg/sdpneg/negotiate/sdptext"
)

// Engine is a checked [Config]. No call changes what it does in another, and it is
// safe for concurrent use. Make one with [New].
type Engine struct {
	config     Config // with its defaults filled in, and without what the next three hold
	catalog    *catalog.Catalog
	media      *mediaSet
	keying     sdes.Config
	transports transport.Config
	topics     section.Topic // the attributes that are the engine's, beside those that always are
	workspaces sync.Pool
}

// New checks all of the config and keeps no reference to its slices and maps.
// An error wraps [ErrInvalid].
func New(config Config) (_ *Engine, err error) {
	e := &Engine{config: config, catalog: catalog.New(config.Registry)}
	c := &e.config
	c.Username, c.SessionName = cmp.Or(c.Username, "-"), cmp.Or(c.SessionName, "-")
	c.MaxStreams = cmp.Or(c.MaxStreams, sdptext.DefaultMaxStreams)
	switch {
	case !scan.IsText(c.Username) || strings.ContainsAny(c.Username, " \t"):
		return nil, invalid("Username %.40q: want one word", c.Username)
	case !scan.IsText(c.SessionName):
		return nil, invalid("SessionName %.40q: want one line of UTF-8", c.SessionName)
	case c.MaxBytes < 0 || c.MaxStreams < 0:
		return nil, invalid("MaxBytes and MaxStreams must not be negative")
	}
	if err := c.Preconditions.check(); err != nil {
		return nil, err
	}
	if e.keying, err = c.SRTP.compile(); err != nil {
		return nil, err
	}
	if e.topics, err = c.topics(); err != nil {
		return nil, err
	}
	if e.media, err = e.compileMedia(c.Media); err != nil {
		return nil, err
	}
	e.topics = e.media.topics
	e.transports = transport.Config{ICE: c.ICE.Mode != ICEOff, Lite: c.ICE.Mode == ICELite, Passive: c.DTLS.Passive}
	c.Media, c.SRTP = nil, SRTPConfig{}
	return e, nil
}

// NewSession starts the negotiation of one dialog. It asks for no address
// before a stream needs one.
func (e *Engine) NewSession(addresses Addresses) *Session {
	s := &Session{engine: e, addresses: addresses}
	if e.isMade() {
		s.origin.id = e.newSessionID()
	}
	return s
}

func (e *Engine) isMade() bool { return e != nil && e.media != nil }

func (e *Engine) newSessionID() uint64 {
	if e.config.SessionID != nil {
		return e.config.SessionID() & math.MaxInt64
	}
	return rand.Uint64() >> 2 // unique, but no secret
}
