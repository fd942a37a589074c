package mediatype_test

import (
	"fmt"
	"testing"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

// FuzzCleanShortCut holds the short cut for usual lists to the general way, which
// a list takes once it begins with an empty item.
func FuzzCleanShortCut(f *testing.F) {
	for _, list := range []string{
		"", "max-red=220", "max-red=0220", "max-red=", "max-red", "MAX-RED=1", `max-red="1"`, "max-red= 1", "max-red=1 ",
		"max-red=1;", "max-red=1; ", "max-red=1;max-red=1", "max-red=1;max-red=2", "max-red=1;x=1", "ptime=20", "rate=8000",
		"br=5.9-24.4;bw=nb-swb", "br=5.9-24.4; bw=nb-swb", "br=8;  bw=nb", "br=8.0;bw=NB", "bw=nb-swb;br=7", "mode-set=0, 1",
		"bitrate=24000", "events=0-15", "0-15", "mode=0", "apt=96", "rtx-time=1",
		"dec-parallel-cap={t:8;level-id=120}", "text=a", "text=a ;more=b", "text= a", `text="a;more=b"`, "text={a; more=b}", "text=a=b",
	} {
		f.Add(list)
	}
	subtypes := append(standard.Subtypes(), mediatype.Subtype{Name: "X", Params: []mediatype.Param{{Name: "text"}, {Name: "more"}}})
	f.Fuzz(func(t *testing.T, list string) {
		for _, s := range subtypes {
			outcome := func(list string) (text string) {
				format := mediatype.Format{Clock: append(s.Clocks, 8000)[0], Channels: max(s.Channels, 1), Params: fmtp.Params(list)}
				cleaned, err := s.Clean(format, func(name string) { text += name + " is ignored, " })
				return fmt.Sprint(text, cleaned, err)
			}
			same(t, outcome(";"+list), outcome(list))
		}
	})
}
