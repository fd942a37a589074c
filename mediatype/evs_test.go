package mediatype_test

import (
	"strings"
	"testing"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

func TestEVSRangesAreNarrowed(t *testing.T) {
	testAnswers(t, "EVS", []answerCase{
		{name: "bare"},
		{name: "both narrow", offered: "br=9.6-128;bw=nb-fb", local: "br=5.9-24.4;bw=nb-swb", answer: "br=9.6-24.4;bw=nb-swb", flows: both("br=9.6-24.4;bw=nb-swb")},
		{name: "the whole range comes back", offered: "br=5.9-128;bw=nb-fb", answer: "br=5.9-128;bw=nb-fb", flows: both("br=5.9-128;bw=nb-fb")},
		{name: "directions are swapped", offered: "br-send=13.2-24.4;br-recv=32-64;bw-send=swb", answer: "br-send=32-64;br-recv=13.2-24.4;bw-recv=swb", flows: flows{"br=13.2-24.4;bw=swb", "br=32-64"}},
		{name: "we restrict the open direction", offered: "br-send=8-32", local: "br=13.2-48", answer: "br-send=13.2-48;br-recv=13.2-32", flows: flows{"br=13.2-32", "br=13.2-48"}},
		{name: "br is answered by br", offered: "br=5.9-48", local: "br-send=8-32;br-recv=13.2-64", answer: "br=13.2-32", flows: both("br=13.2-32")},
		{name: "our directions are added", local: "br-send=8;bw-recv=wb", answer: "br-send=8;bw-recv=wb", flows: flows{"bw=wb", "br=8"}},
		{name: "br beside br-send", offered: "br=8-32;br-send=8-32", local: "br=13.2", answer: "br=13.2;br-recv=13.2", flows: both("br=13.2")},
		{name: "rates without decimals", offered: "br=24-96", answer: "br=24.4-96", flows: both("br=24.4-96")},
		{name: "a rate with a needless decimal", offered: "br=8.0", answer: "br=8", flows: both("br=8")},
		{name: "an undefined range is not repeated", offered: "bw=wb-fb", local: "br=5.9-13.2", answer: "br=5.9-13.2;bw=swb", flows: both("br=5.9-13.2;bw=swb")},
		{name: "nor in one direction", offered: "bw-send=wb-swb", answer: "bw-recv=swb", flows: flows{"bw=swb", ""}},
		{name: "no rate", offered: "br=5.9-24.4", local: "br=32-128", refusal: "bit rates"},
		{name: "no rate one way", offered: "br-send=8;br-recv=32", local: "br=32-128", refusal: "bit rates"},
		{name: "no bandwidth", offered: "bw=nb-wb", local: "bw=swb", refusal: "bandwidths"},
		{name: "swb needs 9.6", offered: "br=5.9-8", local: "bw=swb", refusal: "fits"},
		{name: "fb needs 16.4", offered: "br=13.2;bw=fb", refusal: "fits"},
		{name: "nb ends at 24.4", offered: "br=32-48;bw-recv=nb", refusal: "fits"},
	})
}

func TestEVSHasEveryRisingRangeOfRatesAndNoOther(t *testing.T) {
	c := lookup(t, "EVS")
	rates := strings.Fields("5.9 7.2 8 9.6 13.2 16.4 24.4 32 48 64 96 128")
	bitrates := []uint32{5900, 7200, 8000, 9600, 13200, 16400, 24400, 32000, 48000, 64000, 96000, 128000}
	clean := func(value string) (mediatype.Format, error) {
		f := c.base
		f.Params = fmtp.Params("br=" + value)
		return c.Clean(f, nil)
	}
	for low, from := range rates {
		view := must(clean(from)).EVS()
		same(t, [2]uint32{bitrates[low], bitrates[low]}, [2]uint32{view.MinBitrate, view.MaxBitrate})
		for high, to := range rates {
			if f, err := clean(from + "-" + to); high <= low {
				failed(t, err, "rising range")
			} else {
				same(t, [2]uint32{bitrates[low], bitrates[high]}, [2]uint32{f.EVS().MinBitrate, f.EVS().MaxBitrate})
			}
		}
	}
	for _, value := range []string{"nb", "5.9-fb", "wb-32", "8-", "-8", "8-32-48"} {
		_, err := clean(value)
		failed(t, err, "rising range")
	}
}

func TestEVSSwitchesComeBack(t *testing.T) {
	const defaults = "evs-mode-switch=0;hf-only=0;cmr=0;dtx=1"
	testAnswers(t, "EVS", []answerCase{
		{name: "defaults too", offered: defaults, answer: defaults, flows: both(defaults)},
		{name: "ours are added", offered: "cmr=-1", local: "hf-only=1;dtx=0;cmr=0", answer: "hf-only=1;cmr=-1;dtx=0", flows: both("hf-only=1;cmr=-1;dtx=0")},
		{name: "our demand", offered: "hf-only=0", local: "hf-only=1", refusal: "hf-only"},
		{name: "our demand for no DTX", offered: "dtx=1", local: "dtx-recv=0", refusal: "dtx"},
		{name: "dtx-recv binds the other side", offered: "dtx-recv=0", local: "dtx=1", flows: flows{"", "dtx=0"}},
		{name: "an added dtx must match dtx-recv", offered: "dtx-recv=1", local: "dtx=0", answer: "dtx-recv=0", flows: flows{"dtx=0", ""}},
		{name: "dtx-recv never contradicts dtx", offered: "dtx=0", local: "dtx-recv=1", answer: "dtx=0", flows: both("dtx=0")},
		{name: "the receiver's wishes", offered: "ch-aw-recv=3;mode-change-period=2", local: "ch-aw-recv=-1", answer: "ch-aw-recv=-1", flows: flows{"ch-aw-recv=-1", "ch-aw-recv=3;mode-change-period=2"}},
		{name: "max-red", offered: "max-red=220", local: "max-red=0", answer: "max-red=0", flows: flows{"max-red=220", "max-red=0"}},
		{name: "mode-set", offered: "mode-set=0,1", local: "mode-set=0,1,2", answer: "mode-set=0,1", flows: both("mode-set=0,1")},
		{name: "mode that we lack", offered: "mode-set=0,8", local: "mode-set=0,1,2", refusal: "mode-set"},
		{name: "channels that we lack", offered: "ch-send=2", refusal: "ch-send"},
	})
}

func TestEVSGroupIsTakenWhole(t *testing.T) {
	testAnswers(t, "EVS", []answerCase{
		{name: "repeated", stream: multicast, offered: "bw=swb;br=13.2;dtx=0", local: "br=9.6-24.4", answer: "bw=swb;br=13.2;dtx=0", flows: both("bw=swb;br=13.2;dtx=0")},
		{name: "rate that we lack", stream: multicast, offered: "br=13.2-32", local: "br=9.6-24.4", refusal: "group"},
		{name: "demand that cannot be added", stream: multicast, local: "hf-only=1", refusal: "hf-only"},
		{name: "modes that cannot be added", stream: multicast, local: "mode-set=0", refusal: "mode-set"},
	})
}

func TestEVSAnswersOfRealPeersPass(t *testing.T) {
	testAccepts(t, "EVS", []acceptCase{
		{name: "no mode-set", offered: "bw=nb-swb;mode-set=0,1,2", answered: "bw=nb-wb", flows: both("bw=nb-wb;mode-set=0,1,2")},
		{name: "no defaults", offered: "cmr=0;dtx=1"},
		{name: "no ranges", offered: "br=13.2;bw=swb;dtx=0", flows: both("br=13.2;bw=swb;dtx=0")},
		{name: "wider range", offered: "br=9.6-24.4", answered: "br=13.2-128", flows: both("br=13.2-24.4")},
		{name: "added demands", offered: "hf-only=0", answered: "hf-only=1;dtx-recv=0", flows: flows{"hf-only=1;dtx=0", "hf-only=1"}},
		{name: "no common rate", offered: "br=13.2", answered: "br=32", fault: "bit rates"},
		{name: "wider mode-set", offered: "mode-set=0,1", answered: "mode-set=0,8", fault: "not offered"},
		{name: "no hf-only", offered: "hf-only=1", fault: "hf-only"},
		{name: "another cmr", offered: "cmr=1", answered: "cmr=-1", fault: "cmr"},
		{name: "another start", offered: "evs-mode-switch=1", answered: "evs-mode-switch=0", fault: "evs-mode-switch"},
		{name: "more channels", answered: "ch-send=2", fault: "ch-send"},
		{name: "changed group", stream: multicast, offered: "br=8-32", answered: "br=8", fault: "multicast"},
	})
}

func TestEVSWithNoCommonRateSendsWhatTheReceiverTakes(t *testing.T) {
	c := lookup(t, "EVS")
	same(t, flows{"br=32", "br=8"}, c.agreed(t, c.with("br=8"), c.with("br=32"), 0))
}

func TestOurEVSFormatMustMakeAValidOffer(t *testing.T) {
	for params, words := range map[string]string{
		"br=5.9-8;bw=swb": "fits", "br=8-32;br-send=8": "same value", "dtx=1;dtx-recv=0": "same value",
		"bw=wb-swb": "begin at nb", "ch-send=2": "channel count", "br=24": "24.4", "x-own=1": "no parameter",
	} {
		_, err := standard.Resolve(mediatype.MustParse("EVS;" + params))
		failed(t, err, words)
	}
}

func TestEVSViewHasTheRatesThatFit(t *testing.T) {
	all := mediatype.EVS{
		MinBitrate: 5900, MaxBitrate: 128000, MaxBandwidth: mediatype.EVSFullband, DTX: true, Channels: 1,
		ModeSet: fmtp.NewModeSet(0, 1, 2, 3, 4, 5, 6, 7, 8), ModeChangePeriod: 1,
	}
	testView(t, mediatype.Format.EVS, map[string]mediatype.EVS{
		"EVS": all, "EVS;br=8;bw=fb": all,
		"EVS;br=5.9-24.4;bw=swb;evs-mode-switch=1;hf-only=1;dtx=0;cmr=-1;ch-aw-recv=3;mode-set=2;mode-change-period=2;mode-change-neighbor=1;max-red=0": {
			MinBitrate: 9600, MaxBitrate: 24400, MinBandwidth: mediatype.EVSSuperWideband, MaxBandwidth: mediatype.EVSSuperWideband,
			AMRWBIO: true, HeaderFullOnly: true, CMR: -1, ChannelAware: 3, Channels: 1,
			ModeSet: fmtp.NewModeSet(2), ModeChangePeriod: 2, ModeChangeNeighbor: true, MaxRed: must(fmtp.ParseMaxRed("0")),
		},
	})
	for params, want := range map[string]map[string][2]uint32{
		"":                  {"nb": {5900, 24400}, "wb": {5900, 128000}, "swb": {9600, 128000}, "fb": {16400, 128000}},
		"br=7.2-13.2":       {"nb": {7200, 13200}, "wb": {7200, 13200}, "swb": {9600, 13200}},
		"br=32-48;bw=nb-wb": {"wb": {32000, 48000}},
	} {
		got := map[string][2]uint32{}
		for b := range mediatype.EVSFullband + 2 {
			if lowest, highest, ok := mediatype.MustParse("EVS;" + params).EVS().BitratesAt(b); ok {
				got[b.String()] = [2]uint32{lowest, highest}
			}
		}
		same(t, want, got)
	}
	same(t, "bandwidth 4", mediatype.EVSBandwidth(4).String())
}
