package scan

import "math/bits"

// These scanners look at eight bytes at a time. The texts of SDP are too short for
// the standard library's searches to pay.

const eachByte, topBits = 0x0101010101010101, 0x8080808080808080

// eightOf returns the first eight bytes of s, with the first one lowest.
func eightOf(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// below returns a word whose lowest set bit is in the first byte below limit, or 0
// where there is none: subtracting borrows from that byte's top bit.
func below(eight uint64, limit byte) uint64 {
	return (eight - eachByte*uint64(limit)) &^ eight & topBits
}

// isPrintable reports whether all eight bytes are from the space to the tilde.
func isPrintable(eight uint64) bool { return below(eight, ' ')|(eight|(eight+eachByte))&topBits == 0 }

// LineLength returns the index of the first CR or LF, or the length of text.
func LineLength(text string) int {
	at := 0
	for ; at <= len(text)-8; at += 8 {
		if low := below(eightOf(text[at:at+8]), '\r'+1); low != 0 {
			at += bits.TrailingZeros64(low) / 8
			break
		}
	}
	for at < len(text) && text[at] != '\r' && text[at] != '\n' {
		at++
	}
	return at
}
