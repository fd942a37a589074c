package catalog_test

import (
	"testing"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	st "github.com/sdpneg/sdpneg/negotiate/internal/sectiontest"
	"github.com/sdpneg/sdpneg/rtpmap"
)

func parse(t *testing.T, kind mediatype.Kind, text string) *catalog.Encoding {
	t.Helper()
	e, err := st.Catalog.Parse(kind, text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEncodingHasItsRegisteredName(t *testing.T) {
	type facts struct {
		Text              string
		Registered, Usual bool
	}
	for _, c := range []struct {
		kind mediatype.Kind
		text string
		want facts
	}{
		{mediatype.Audio, "PCMU/8000", facts{"PCMU/8000", true, true}},
		{mediatype.Audio, "pCmU/8000/1", facts{"PCMU/8000", true, true}},
		{mediatype.Audio, "OPUS/48000/2", facts{"opus/48000/2", true, true}},
		{mediatype.Audio, "amr/44100", facts{"AMR/44100", true, false}},
		{mediatype.Audio, "Speex/16000", facts{"Speex/16000", false, false}},
		{mediatype.Video, "PCMU/8000", facts{"PCMU/8000", false, false}},
		{mediatype.Video, "h264/90000", facts{"H264/90000", true, true}},
	} {
		e := parse(t, c.kind, c.text)
		st.Equal(t, c.text, c.want, facts{e.Text, e.Subtype.Registered, e.Usual})
	}
}

func TestUsualEncodingIsOneValueHoweverItIsSpelled(t *testing.T) {
	want := st.Catalog.Static(mediatype.Audio, 8)
	for _, text := range []string{"PCMA/8000", "PCMA/8000/1", "pcma/8000"} {
		st.Equal(t, text, true, parse(t, mediatype.Audio, text) == want)
	}
}

func TestChannelCountOfOneIsNotTakenForTheUsualCount(t *testing.T) {
	st.Equal(t, "opus", uint8(1), parse(t, mediatype.Audio, "opus/48000/1").Channels)
	for _, text := range []string{"opus/48000/2/1", "PCMA/8000/1/1", "/1", ""} {
		_, err := st.Catalog.Parse(mediatype.Audio, text)
		st.Equal(t, text, true, err != nil)
	}
}

func TestEncodingsAreOneByNameClockAndChannels(t *testing.T) {
	speex := parse(t, mediatype.Audio, "speex/8000")
	for text, want := range map[string]bool{"SPEEX/8000/1": true, "speex/16000": false, "speex/8000/2": false, "PCMU/8000": false} {
		st.Equal(t, text, want, speex.Is(parse(t, mediatype.Audio, text)))
	}
	st.Equal(t, "format", mediatype.MustParse("audio/speex/8000;vbr=on"), speex.With("vbr=on"))
}

func TestStaticNumbersAreThoseOfRFC3551(t *testing.T) {
	for _, c := range []struct {
		kind   mediatype.Kind
		number rtpmap.PayloadType
		want   string
	}{
		{mediatype.Audio, 0, "PCMU/8000"}, {mediatype.Audio, 9, "G722/8000"}, {mediatype.Audio, 10, "L16/44100/2"},
		{mediatype.Video, 31, "H261/90000"}, {mediatype.Video, 34, "H263/90000"},
		{mediatype.Audio, 2, ""}, {mediatype.Audio, 35, ""}, {mediatype.Audio, 96, ""},
	} {
		e := st.Catalog.Static(c.kind, c.number)
		st.Equal(t, c.number.String(), c.want, e.Text)
		if number, ok := e.Static(); ok != (c.want != "") || ok && number != c.number {
			t.Errorf("%q has the static number %d, %v; want %d", e.Text, number, ok, c.number)
		}
	}
	pcmu := st.Catalog.Static(mediatype.Audio, 0)
	st.Equal(t, "labels", []string{"0 PCMU/8000", "96 PCMU/8000"}, []string{pcmu.Label(0), pcmu.Label(96)})
}

func TestSubtypeRefersOnlyToLowerTiers(t *testing.T) {
	type facts struct {
		Tier                              int
		Companion, Dependent, NeedsParams bool
	}
	for name, want := range map[string]facts{
		"PCMU": {}, "unregistered": {}, "G7221": {NeedsParams: true},
		"telephone-event": {Companion: true}, "CN": {Companion: true},
		"red": {Tier: 1, Dependent: true}, "rtx": {Tier: catalog.Tiers - 1, Dependent: true, NeedsParams: true},
	} {
		s := st.Catalog.Subtype(mediatype.Audio, name)
		st.Equal(t, name, want, facts{s.Tier(), s.IsCompanion(), s.IsDependent(), s.NeedsParams})
	}
}

func TestEmptyRegistryIsTheStandardOne(t *testing.T) {
	st.Equal(t, "registered", true, catalog.New(mediatype.Registry{}).Subtype(mediatype.Audio, "PCMU").Registered)
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"PCMU/8000", "opus/48000/2", "x/1/1", "PCMU", "/8000"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, wantErr := rtpmap.ParseEncoding(text)
		got, err := st.Catalog.Parse(mediatype.Audio, text)
		if (err == nil) != (wantErr == nil) || err == nil && (!got.Equal(want) || !got.Is(parse(t, mediatype.Audio, got.Text))) {
			t.Errorf("got %v, %v; want %v, %v", got, err, want, wantErr)
		}
	})
}
