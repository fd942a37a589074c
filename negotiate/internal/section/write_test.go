package section_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	st "github.com/sdpneg/sdpneg/negotiate/internal/sectiontest"
	"github.com/sdpneg/sdpneg/rtpmap"
)

var shared = netip.MustParseAddr("192.0.2.1")

func written(s *section.Section) string {
	return st.Written(func(w *section.Writer) {
		w.Begin(s, shared)
		w.End(s)
	})
}

func TestSectionIsWrittenAsItWasRead(t *testing.T) {
	for _, body := range []string{
		"m=audio 5004 RTP/AVP 0 96\nb=AS:64\na=rtpmap:0 PCMU/8000\na=rtpmap:96 AMR/8000\na=fmtp:96 crc=1\na=ptime:2.5\na=maxptime:60\na=sendrecv",
		"m=video 5004/2 RTP/AVP 31\nc=IN IP4 233.252.0.1/16/2\na=rtpmap:31 H261/90000\na=recvonly",
		"m=video 5004 RTP/AVP 31\nc=IN IP6 ff0e::db8:1/2\na=rtpmap:31 H261/90000\na=inactive",
		"m=image 5004 udptl t38",
		"m=image 5004 udptl t38\na=sendonly",
	} {
		s := st.Section(t, body)
		for i := range s.Formats {
			s.Clean(&s.Formats[i], false, nil)
		}
		st.Equal(t, "section", body, written(s))
	}
}

func TestEveryPayloadTypeIsWrittenInDecimal(t *testing.T) {
	for number := range rtpmap.MaxPayloadType + 1 {
		st.Equal(t, "attribute", fmt.Sprintf("a=x:%d y", uint8(number)), st.Written(func(w *section.Writer) { w.For("x", number, "y") }))
	}
}

func TestDisabledSectionKeepsOneValidFormat(t *testing.T) {
	for body, want := range map[string]string{
		"m=audio 5004 RTP/SAVP x 8 0\nb=AS:64\na=sendonly": "m=audio 0 RTP/SAVP 8",
		"m=audio 5004 RTP/AVP":                             "m=audio 0 RTP/AVP 0",
		"m=image 5004 udptl":                               "m=image 0 udptl t38",
		"m=image 5004 udptl jpeg T38":                      "m=image 0 udptl t38",
		"m=message 9 TCP/MSRP *":                           "m=message 0 TCP/MSRP *",
	} {
		s := st.Section(t, body)
		s.Like(s)
		st.Equal(t, body, want, written(s))
	}
}

func TestOurOwnSectionHasItsAddressBandwidthAndAddedAttributes(t *testing.T) {
	s := st.Section(t, "m=image 0 udptl t38")
	s.SetProto(section.UDPTL)
	s.Place(netip.MustParseAddrPort("[2001:db8::1]:6000"))
	s.Bandwidths = (&section.Bandwidth{AS: section.BitRate{PerSecond: 64001, Set: true}, RR: section.BitRate{Set: true}}).Lines()
	s.Added = []sdp.Attribute{{Key: "label", Value: "1"}, {Key: "x"}}
	st.Equal(t, "section", "m=image 6000 udptl t38\nc=IN IP6 2001:db8::1\nb=AS:65\nb=RR:0\na=label:1\na=x", written(s))
}

func TestSessionLevelRepeatsTheTimesOfTheOffer(t *testing.T) {
	const times = "t=3724394400 3724398000\nr=604800 3600 0 90000\nz=3730928400 -3600 3749680800 0"
	offer, _ := st.Read(t, st.Reader(), strings.Replace(st.Head, "t=0 0", times, 1))
	st.Equal(t, "first", st.Head+"a=n:7\na=c:x", st.Written(func(w *section.Writer) {
		w.Origin("-", 1, 1, shared)
		w.Session("-", shared, nil, nil)
		w.Number("n", 7)
		w.Composed("c", func(b []byte) []byte { return append(b, 'x') })
	}))
	st.Equal(t, "answer", "s=call\nb=CT:128\n"+times, st.Written(func(w *section.Writer) {
		w.Session("call", netip.Addr{}, []sdp.Bandwidth{{Type: "CT", Bandwidth: 128}}, &offer.Doc.Description)
	}))
}

func TestAddedAttributeMustBeValidAndNotOurs(t *testing.T) {
	for a, want := range map[sdp.Attribute]string{
		{Key: "label", Value: "1"}: "", {Key: "X-Acme"}: "",
		{Key: "a b"}: "not a token", {Key: "Crypto"}: "the engine's", {Key: "sendonly"}: "the engine's",
		{Key: "x", Value: "1\r\na=y"}: "one line", {Key: "x", Value: " 1"}: "no blanks", {Key: "MID", Value: "x"}: "letter case",
	} {
		st.Fails(t, a.String(), want, section.CheckAdded([]sdp.Attribute{a}, 0))
	}
}
