// Package scan holds the byte scanners that several packages of the library
// need. SDP's syntax is ASCII, so they know no other letters, digits or blanks.
// None of them allocates.
package scan

import (
	"math"
	"strings"
	"unicode/utf8"
)

// IsBlank reports whether c is a space or a tab.
func IsBlank(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t') }

// Trim returns s without the blanks at its ends.
func Trim(s string) string {
	for s != "" && IsBlank(s[0]) {
		s = s[1:]
	}
	for s != "" && IsBlank(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

// Cut is [strings.Cut] at one byte. It is the faster where the byte is near.
func Cut(s string, separator byte) (before, after string, found bool) {
	for i := range len(s) {
		if s[i] == separator {
			return s[:i], s[i+1:], true
		}
	}
	return s, "", false
}

// CutWord cuts s at its first run of blanks. The word is empty if s begins with
// a blank.
func CutWord(s string) (word, rest string) {
	end := 0
	for end < len(s) && !IsBlank(s[end]) {
		end++
	}
	word, rest = s[:end], s[end:]
	for rest != "" && IsBlank(rest[0]) {
		rest = rest[1:]
	}
	return word, rest
}

// Unsigned is any type that [Decimal] can return.
type Unsigned interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Decimal reads a number of at most limit, written in digits alone. It gives 0
// and false for any other text.
func Decimal[T Unsigned](s string, limit T) (T, bool) {
	var n uint64
	for i := range len(s) {
		digit := uint64(s[i] - '0')
		// Only from the twentieth digit on can a number overflow.
		if digit > 9 || i >= 19 && n > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	if n > uint64(limit) {
		return 0, false
	}
	return T(n), s != ""
}

// EqualFold reports whether a and b differ at most in the case of ASCII letters.
func EqualFold(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range len(a) {
		if x, y := a[i], b[i]; x != y && (x^y != 0x20 || (x|0x20)-'a' >= 26) {
			return false
		}
	}
	return true
}

// Spelled returns the one of the names that word is in any letter case, or "".
func Spelled[T ~string](word string, names ...T) T {
	for _, name := range names {
		if EqualFold(word, string(name)) {
			return name
		}
	}
	return ""
}

// IsText reports whether s can stand in a line of SDP: it is UTF-8, and has no
// control character but the tab.
func IsText(s string) bool {
	for len(s) >= 8 && isPrintable(eightOf(s)) {
		s = s[8:]
	}
	var union byte
	for i := range len(s) {
		if classes[s[i]]&inText == 0 {
			return false
		}
		union |= s[i]
	}
	return union < utf8.RuneSelf || utf8.ValidString(s)
}

// HasControl reports whether s has a control character other than the tab.
func HasControl(s string) bool { return s != "" && !madeOf(s, inText) }

// IsDigits reports whether s is a decimal number, however large.
func IsDigits(s string) bool { return madeOf(s, inNumber) }

// IsToken reports whether s is a token of RFC 8866 §9.
func IsToken(s string) bool { return madeOf(s, inToken) }

// TokenLength returns the length of the token that s begins with, or 0.
func TokenLength(s string) (n int) {
	for n < len(s) && classes[s[n]]&inToken != 0 {
		n++
	}
	return n
}

// IsName reports whether s is made of the characters that RFC 6838 §4.2 allows in
// the name of a media subtype or of a parameter.
func IsName(s string) bool { return madeOf(s, inName) }

// IsVisible reports whether s is one word of printable ASCII.
func IsVisible(s string) bool { return madeOf(s, inVisible) }

// OnlyAlphanumericOr reports whether s, which may be empty, has only ASCII letters, digits and some others.
func OnlyAlphanumericOr(s, others string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool {
		return (r|0x20 < 'a' || r|0x20 > 'z') && (r < '0' || r > '9') && !strings.ContainsRune(others, r)
	})
}

// class has a bit for each kind of text that a byte may stand in.
type class uint8

const (
	inNumber class = 1 << iota
	inName
	inToken
	inVisible
	inText
)

// madeOf reports whether s has at least one byte, and all of the class.
func madeOf(s string, want class) bool {
	for i := range len(s) {
		if classes[s[i]]&want == 0 {
			return false
		}
	}
	return s != ""
}

// classes is never written after this.
var classes = func() (all [256]class) {
	for i := range all {
		c := byte(i)
		switch {
		case c-'0' <= 9:
			all[c] = inNumber | inName | inToken | inVisible | inText
		case (c|0x20)-'a' < 26 || strings.IndexByte("!#$&-^_.+", c) >= 0:
			all[c] = inName | inToken | inVisible | inText
		case strings.IndexByte(`"(),/:;<=>?@[\]`, c) >= 0:
			all[c] = inVisible | inText
		case '!' <= c && c <= '~':
			all[c] = inToken | inVisible | inText
		case IsBlank(c) || c >= utf8.RuneSelf:
			all[c] = inText
		}
	}
	return all
}()
