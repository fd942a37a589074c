package sdptext

import "github.com/sdpneg/sdpneg/internal/scan"

// Lines splits text as the reader does, keeping each line's end. Line n of a
// [Document] is element n-1.
func Lines(text string) []string {
	var lines []string
	for text != "" {
		length := scan.LineLength(text)
		end, _ := lineEnd(text[length:])
		lines, text = append(lines, text[:length+end]), text[length+end:]
	}
	return lines
}

// lineEnd returns the length of the line end that rest begins with, and whether
// SDP allows it. The others are CR, none, and the CRCRLF of a file that was
// converted twice.
func lineEnd(rest string) (length int, proper bool) {
	switch {
	case len(rest) >= 2 && rest[:2] == "\r\n":
		return 2, true
	case rest == "":
		return 0, false
	case len(rest) >= 3 && rest[:3] == "\r\r\n":
		return 3, false
	}
	return 1, rest[0] == '\n'
}
