package negotiate

import (
	"time"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Config says what an [Engine] can do. Only Media is required. [ParseConfig]
// and [ConfigFile] read it from JSON and YAML.
type Config struct {
	// Media are our capabilities. A first offer has a stream for each.
	Media []Media
	// Registry knows the subtypes. The empty one means [mediatype.Standard], and is a little
	// faster: the engine then caches what the rules say of the parameter lists that it meets often.
	Registry mediatype.Registry `json:"-"`

	// Multicast lets us take part in streams whose address is a group.
	Multicast bool
	// SRTP says whether and how RTP streams are encrypted.
	SRTP SRTPConfig
	// Preconditions says whether a call waits for network resources (RFC 3312).
	Preconditions PreconditionConfig
	// CapabilityNegotiation switches on RFC 5939. We then answer with the best potential
	// configuration that we support, and offer RTP/AVPF and optional SRTP as potential
	// configurations of a plain stream.
	CapabilityNegotiation bool

	// The next five are the parts of WebRTC that concern the whole session; [WebRTC] sets them all.
	// The attributes of one that is off are the user's, as in [Session.SetAttributes].

	ICE    ICEConfig    `json:",omitzero"`
	DTLS   DTLSConfig   `json:",omitzero"`
	Bundle BundlePolicy `json:",omitzero"`
	// MIDs gives each m= line an a=mid in our offers, and repeats the peer's in our answers (RFC 5888).
	// Bundle and trickle ICE imply it.
	MIDs bool `json:",omitzero"`
	// Sources reads a=msid and a=ssrc into [Stream.Source], and allows [Session.SetSource].
	Sources bool `json:",omitzero"`

	// Strict makes an error of everything in the peer's SDP that would otherwise
	// be repaired with a note.
	Strict bool
	// MaxBytes and MaxStreams bound the peer's SDP and its m= lines. Zero means
	// 1 MiB and 1,024.
	MaxBytes, MaxStreams int

	// Username stands in our o= line and SessionName in s=. Empty means "-".
	Username, SessionName string
	// SessionID, if set, gives the id of each o= line in place of a random one.
	// Its top bit is cleared (RFC 3264 §5). Many goroutines may call it at once.
	SessionID func() uint64 `json:"-"`
}

// Media is one kind of stream that we can carry.
type Media struct {
	// Kind is the media type. Empty means that of the formats, or else audio.
	// Kind "image" is T.38 fax, which has no Formats.
	Kind mediatype.Kind
	// Formats are what we support, the preferred one first.
	//
	// A companion with no clock rate, such as "telephone-event", stands for 8000
	// and for the rate of each codec beside it; "red" and "rtx" for the latter.
	Formats []mediatype.Format
	// PayloadTypes gives some of the Formats the number to offer them with. The
	// rest get their static number or a free dynamic one. Answers use the
	// offer's numbers. A format such as "rtx;apt=100" that refers to one of these
	// numbers is offered for that format alone. A key may spell its format in any
	// way, and may leave out the parameters where no other format is then meant.
	PayloadTypes map[mediatype.Format]rtpmap.PayloadType

	// Streams is how many live streams this serves at once. Zero means one.
	Streams int
	// OnDemand keeps it out of a first offer, until [AddStream] or the peer asks
	// for it. Fax beside other media is always on demand.
	OnDemand bool
	// Direction is the most that we do.
	Direction Direction

	// LocalOrder answers in the order of Formats rather than the offer's.
	LocalOrder bool
	// SingleCodec answers with only the first common codec, and its companions.
	SingleCodec bool
	// NoFallback keeps offers from listing a subtype's fallback, as G.711 is
	// listed after G.711.1 (RFC 5391 §5.3.1).
	NoFallback bool

	// Ptime and MaxPtime are the packet length that we wish, and the longest
	// that we are able, to receive. They are written as whole frames of the first
	// codec. Zero writes none, unless a format has that parameter.
	Ptime, MaxPtime time.Duration
	// Bandwidth is what we wish to receive at most.
	Bandwidth Bandwidth
	// AutoBandwidth works out b=AS from the codecs, the packet time and the address
	// family, within Bandwidth.AS if that is set. It answers a b=RS or b=RR of 0 with
	// 0, and repeats another that Bandwidth does not set.
	AutoBandwidth bool

	// RTCPMux offers and accepts RTCP on the RTP port (RFC 5761).
	RTCPMux bool
	// RTCPMuxOnly is RTCPMux for a caller that has no other port for RTCP. A stream whose peer does not
	// agree is declined (RFC 8858).
	RTCPMuxOnly bool `json:",omitzero"`
	// RTCPReducedSize offers and accepts RTCP packets that are not compound, on AVPF (RFC 5506).
	RTCPReducedSize bool `json:",omitzero"`
	// Feedback is the RTCP feedback that we support, at most 32 kinds
	// (RFC 4585). With any, we offer RTP/AVPF; we answer that profile regardless.
	Feedback []Feedback

	// HeaderExtensions are the RTP header extensions that we support.
	HeaderExtensions []HeaderExtension `json:",omitzero"`
	Simulcast        Simulcast         `json:",omitzero"`
	// DataChannels, with a Port, makes a Media of Kind application with no Formats the line of WebRTC's data
	// channels. It needs a DTLS policy.
	DataChannels DataChannels `json:",omitzero"`

	// T38 is what we support on a fax stream.
	T38 T38

	// Attributes are added to each stream; see [Session.SetAttributes].
	Attributes []sdp.Attribute
}
