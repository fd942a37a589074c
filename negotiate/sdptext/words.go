package sdptext

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/scan"
)

// word cuts the first word off a value that has no blanks around it.
func (r *reader) word(value string) (word, rest string) {
	for i := range len(value) {
		if c := value[i]; scan.IsBlank(c) {
			if rest = value[i+1:]; c == '\t' || rest != "" && scan.IsBlank(rest[0]) {
				return value[:i], r.skipBlanks(rest)
			}
			return value[:i], rest
		}
	}
	return value, ""
}

func (r *reader) skipBlanks(value string) string {
	r.warnOnce(Blanks)
	return scan.Trim(value)
}

// token is word for a word that must be a token. It reports whether it is one.
func (r *reader) token(value string) (word, rest string, ok bool) {
	switch i := scan.TokenLength(value); {
	case i == len(value):
		return value, "", i > 0
	case i+1 < len(value) && value[i] == ' ' && value[i+1] > ' ':
		return value[:i], value[i+1:], i > 0
	}
	word, rest = r.word(value)
	return word, rest, scan.IsToken(word)
}

// cutNumber cuts a number of up to 19 digits, which cannot overflow, and one blank
// off s.
func cutNumber(s string) (n uint64, rest string, ok bool) {
	i := 0
	for ; i < len(s) && s[i]-'0' <= 9; i++ {
		n = n*10 + uint64(s[i]-'0')
	}
	if i == 0 || i > 19 || i == len(s) || s[i] != ' ' {
		return 0, s, false
	}
	return n, s[i+1:], true
}

// spell returns the usual spelling of word if it is one of the known words.
func (r *reader) spell(word string, known ...string) string {
	for _, k := range known {
		if word == k {
			return word
		}
		if len(word) == len(k) && strings.EqualFold(word, k) {
			r.warnOnce(LetterCase)
			return k
		}
	}
	return word
}
