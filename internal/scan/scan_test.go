package scan_test

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/sdpneg/sdpneg/internal/scan"
)

func same[T comparable](t *testing.T, what, input string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s(%q) = %v, want %v", what, input, got, want)
	}
}

// FuzzScanners compares each scanner with a slow way to say the same.
func FuzzScanners(f *testing.F) {
	for c := range 256 {
		b := string([]byte{byte(c)})
		f.Add(b, string([]byte{byte(c) ^ 0x20}))
		for _, at := range []int{0, 7, 8, 16} { // for those that look at eight bytes at a time
			f.Add(strings.Repeat("~", at)+b+strings.Repeat("!", 16-at), "")
		}
	}
	for _, s := range []string{
		"", " \ta  b\t c ", "96 PCMA/8000", "255", "256", "000255", "+1", "1_0", "grüß", "grüß Gott\tund\r\n", "\u212a",
		"18446744073709551615", "18446744073709551616", "18446744073709551620", "184467440737095516150",
	} {
		f.Add(s, strings.ToUpper(s))
		f.Add(s, "k")
	}
	var (
		digits  = regexp.MustCompile(`^[0-9]+$`)
		name    = regexp.MustCompile(`^[0-9A-Za-z!#$&^_.+-]+$`)
		token   = regexp.MustCompile(`^[\x21\x23-\x27\x2a\x2b\x2d\x2e\x30-\x39\x41-\x5a\x5e-\x7e]+$`)
		visible = regexp.MustCompile(`^[!-~]+$`)
		control = regexp.MustCompile(`[\x00-\x08\x0a-\x1f\x7f]`)
		words   = regexp.MustCompile(`(?s)^([^ \t]*)[ \t]*(.*)$`)
		capital = regexp.MustCompile(`[A-Z]`)
	)
	f.Fuzz(func(t *testing.T, s, other string) {
		same(t, "Trim", s, scan.Trim(s), strings.Trim(s, " \t"))
		same(t, "IsDigits", s, scan.IsDigits(s), digits.MatchString(s))
		same(t, "IsName", s, scan.IsName(s), name.MatchString(s))
		same(t, "IsToken", s, scan.IsToken(s), token.MatchString(s))
		same(t, "IsVisible", s, scan.IsVisible(s), visible.MatchString(s))
		same(t, "HasControl", s, scan.HasControl(s), control.MatchString(s))
		same(t, "IsText", s, scan.IsText(s), utf8.ValidString(s) && !control.MatchString(s))

		same(t, "LineLength", s, scan.LineLength(s), strings.IndexAny(s+"\n", "\r\n"))
		end := scan.TokenLength(s)
		same(t, "TokenLength", s, (end == 0 || token.MatchString(s[:end])) && !token.MatchString(s[end:min(end+1, len(s))]), true)

		word, rest := scan.CutWord(s)
		same(t, "CutWord", s, [2]string{word, rest}, [2]string(words.FindStringSubmatch(s)[1:]))
		before, after, found := scan.Cut(s, '/')
		wantBefore, wantAfter, wantFound := strings.Cut(s, "/")
		same(t, "Cut", s, [2]string{before, after}, [2]string{wantBefore, wantAfter})
		same(t, "Cut", s, found, wantFound)

		want, err := strconv.ParseUint(s, 10, 64)
		if err != nil {
			want = 0
		}
		n, ok := scan.Decimal[uint64](s, math.MaxUint64)
		same(t, "Decimal", s, n, want)
		same(t, "Decimal", s, ok, err == nil)
		_, ok = scan.Decimal[uint8](s, math.MaxUint8)
		same(t, "Decimal of a byte", s, ok, err == nil && want <= math.MaxUint8)

		equal := capital.ReplaceAllStringFunc(s, strings.ToLower) == capital.ReplaceAllStringFunc(other, strings.ToLower)
		same(t, "EqualFold", s, scan.EqualFold(s, other), equal)
		spelled := ""
		if equal {
			spelled = other
		}
		same(t, "Spelled", s, scan.Spelled(s, s+"x", other), spelled)
	})
}
