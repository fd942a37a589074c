package section

import (
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/scan"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// formatIndex holds, for each payload type, its place in a section plus one.
type formatIndex [rtpmap.MaxPayloadType + 1]uint8

// CutNumber cuts the payload type off the value of an attribute that is about one
// format.
func CutNumber(value string) (number rtpmap.PayloadType, rest string, ok bool) {
	n := 0
	for i := range len(value) {
		digit := value[i] - '0'
		if digit > 9 {
			return rtpmap.PayloadType(n), scan.Trim(value[i+1:]), i > 0 && scan.IsBlank(value[i])
		}
		if n = n*10 + int(digit); n > int(rtpmap.MaxPayloadType) {
			return 0, "", false
		}
	}
	return rtpmap.PayloadType(n), "", value != ""
}

// readFormats reads the payload types of an RTP line with their a=rtpmap and a=fmtp.
func (r *Reader) readFormats(s *Section, words []string, notes *note.List) {
	var index formatIndex
	for _, word := range words {
		switch number, err := rtpmap.ParsePayloadType(word); {
		case err != nil:
			s.Note(notes, note.RepairedFormat, s.Line, err)
		case number.IsReserved():
			notes.Add(note.Note{Code: note.RepairedFormat, Stream: s.Stream, Line: s.Line, Subject: word, Cause: note.Reason("the number would read as RTCP")})
		case index[number] != 0:
			notes.Add(note.Note{Code: note.RepairedFormat, Stream: s.Stream, Line: s.Line, Subject: word, Cause: note.Reason("the number is listed twice")})
		default:
			s.AddFormat(number)
			index[number] = uint8(len(s.Formats))
		}
	}
	// The lists of the formats that have several a=fmtp lines are joined, so that
	// values which conflict are found as in one line.
	var joined map[*Format][]byte
	for a := range s.About(topicFormats) {
		var fault error
		if a.Key == "rtpmap" {
			fault = r.readRtpmap(s, &index, a)
		} else {
			fault = readFmtp(s, &index, a, &joined)
		}
		if fault != nil {
			s.Note(notes, note.RepairedFormat, s.LineOf(a), fault)
		}
	}
	for f, list := range joined {
		f.Written = fmtp.Params(list)
	}
	for i := range s.Formats {
		r.identify(s, &s.Formats[i], notes)
	}
}

func (r *Reader) readRtpmap(s *Section, index *formatIndex, a Attribute) error {
	number, text, ok := CutNumber(a.Value)
	encoding, err := r.Catalog.Parse(s.Kind, text)
	switch {
	case !ok || err != nil:
		value, _ := BeforeKey(a.Value)
		_, err = rtpmap.Parse(value) // for an error that quotes no key
		return err
	case index[number] == 0:
		return nil // left over from a format that somebody filtered out
	}
	f := &s.Formats[index[number]-1]
	if f.rtpmap != 0 {
		err = note.Reason("a second a=rtpmap for the number: the last one counts")
	}
	f.Encoding, f.rtpmap = encoding, int32(a.index+1)
	return err
}

func readFmtp(s *Section, index *formatIndex, a Attribute, joined *map[*Format][]byte) error {
	value, _ := BeforeKey(a.Value)
	number, params, ok := CutNumber(value)
	switch {
	case !ok:
		return note.Reason("a=fmtp is left out: want a payload type from 0 to 127, a blank and the parameters")
	case index[number] == 0:
		return nil
	}
	f := &s.Formats[index[number]-1]
	if f.fmtp == 0 {
		f.Written, f.fmtp = fmtp.Params(params), int32(a.index+1)
		return nil
	}
	if *joined == nil {
		*joined = map[*Format][]byte{}
	}
	list, begun := (*joined)[f]
	if !begun {
		list = []byte(f.Written)
	}
	(*joined)[f] = fmtp.Append(list, "", params)
	return note.Reason("a second a=fmtp for the number: they are read as one")
}

// identify settles the encoding of a format with no a=rtpmap, or a faulty one.
func (r *Reader) identify(s *Section, f *Format, notes *note.List) {
	switch {
	case f.rtpmap == 0:
		f.Encoding = r.Catalog.Static(s.Kind, f.Number)
	case s.Kind == mediatype.Audio && r.misspells(f):
		s.NoteFormat(notes, f, note.RepairedFormat, note.Reason("read as the static type of its number"))
		f.Encoding = r.Catalog.Static(s.Kind, f.Number)
	case f.Channels < f.Subtype.Channels && f.Subtype.MaxChannels == 0: // as in "opus/48000"
		f.Encoding = r.Catalog.Encoding(s.Kind, rtpmap.Encoding{Name: f.Name, Clock: f.Clock, Channels: f.Subtype.Channels})
		s.NoteFormat(notes, f, note.RepairedFormat, note.Reason("it lacks its channel count"))
	}
}

// misspells reports whether an a=rtpmap on a static number means that static type,
// as "G729a/8000" and "G722/16000" do, rather than binding it anew.
func (r *Reader) misspells(f *Format) bool {
	static, isStatic := rtpmap.Static(f.Number)
	switch {
	case !isStatic:
		return false
	case f.Clock != static.Clock:
		return scan.EqualFold(f.Name, static.Name) && !f.Subtype.AnyClock
	case f.Subtype.Registered || scan.EqualFold(f.Name, static.Name):
		return false
	}
	bare := strings.ToUpper(strings.ReplaceAll(f.Name, ".", ""))
	return strings.HasPrefix(bare, strings.ToUpper(static.Name)) && (r.Configured == nil || !r.Configured.HasFormat(f.Name))
}
