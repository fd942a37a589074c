package section

import (
	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate/internal/catalog"
	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/rtpmap"
)

// Format is one payload type of a section.
type Format struct {
	*catalog.Encoding
	Params  fmtp.Params // as we write them; where they were read, once they are cleaned
	Written fmtp.Params // as they were read
	Offered *Format     // in an answer: the format that it answers, if it was agreed
	Number  rtpmap.PayloadType

	rtpmap, fmtp int32 // the index of that attribute in the section plus one, or 0
}

// Full returns the format with its Params.
func (f *Format) Full() mediatype.Format { return f.With(f.Params) }

// IsCodec reports whether the format carries media. One that nothing defines may.
func (f *Format) IsCodec() bool { return f.Subtype.Role == mediatype.RoleCodec }

// AppendReferences appends the numbers that the format refers to.
func (f *Format) AppendReferences(list []rtpmap.PayloadType) []rtpmap.PayloadType {
	return f.Subtype.AppendReferences(list, f.Params)
}

// AddFormat adds a format that has only its number, for the caller to fill in.
func (s *Section) AddFormat(number rtpmap.PayloadType) *Format {
	s.Formats = append(s.Formats, Format{})
	f := &s.Formats[len(s.Formats)-1]
	f.Number = number
	return f
}

// Find returns the section's format with the given number, or nil.
func (s *Section) Find(number rtpmap.PayloadType) *Format {
	for i := range s.Formats {
		if s.Formats[i].Number == number {
			return &s.Formats[i]
		}
	}
	return nil
}

// FirstCodec returns the first format that carries media, or nil.
func (s *Section) FirstCodec() *Format {
	for i := range s.Formats {
		if s.Formats[i].IsCodec() {
			return &s.Formats[i]
		}
	}
	return nil
}

// HasOnlyEvents reports whether the section lists DTMF and no codec.
func (s *Section) HasOnlyEvents() (events bool) {
	for i := range s.Formats {
		if s.Formats[i].IsCodec() {
			return false
		}
		events = events || s.Formats[i].Subtype.Role == mediatype.RoleEvents
	}
	return events
}

// Clean checks a format that the section was read with against its subtype, and sets
// its Params. With salvage, a faulty parameter that the format can do without costs
// only itself. It notes each parameter that goes, and the reason where it reports false.
func (s *Section) Clean(f *Format, salvage bool, notes *note.List) bool {
	var err error
	switch {
	case f.Written == "" && f.Usual && !f.Subtype.NeedsParams:
	case f.Written != "" && (f.Written == f.Params || f.Usual && f.Written == f.Subtype.Default):
		f.Params = f.Written // it is known to be clean
	case f.Subtype.Registered:
		f.Params, err = s.cleanParams(f, salvage, notes)
	default:
		f.Params, err = fmtp.Parse(string(f.Written))
	}
	if err != nil {
		s.NoteFormat(notes, f, note.BadParameter, err)
	}
	return err == nil
}

func (s *Section) cleanParams(f *Format, salvage bool, notes *note.List) (fmtp.Params, error) {
	mark := notes.Len()
	unknown := func(name string) {
		notes.Add(note.Note{Code: note.UnknownParameter, Stream: s.Stream, Line: s.ParamsLine(f), Subject: name, Subtype: &f.Subtype.Subtype})
	}
	cleaned, err := f.Clean(f.Written, unknown)
	if err != nil && salvage {
		notes.Delete(mark, notes.Len())
		lost := func(cause *fmtp.ValueError) { s.NoteFormat(notes, f, note.IgnoredParameter, cause) }
		cleaned, err = f.Clean(f.Subtype.Salvage(f.With(f.Written), lost).Params, unknown)
	}
	return cleaned, err
}

// NoteFormat notes something about a format that the section was read with.
func (s *Section) NoteFormat(notes *note.List, f *Format, code note.Code, cause error) {
	if notes == nil {
		return
	}
	n := note.Note{Code: code, Stream: s.Stream, Line: s.FormatLine(f), Subject: s.Label(f), Cause: cause}
	if cause != nil && code != note.RepairedFormat {
		if n.Subtype = &f.Subtype.Subtype; f.fmtp != 0 {
			n.Line = s.ParamsLine(f)
		}
	}
	notes.Add(n)
}

// Label names a format that the section was read with, by its number and encoding.
func (s *Section) Label(f *Format) string {
	switch {
	case f.rtpmap != 0:
		value, _ := BeforeKey(s.all[f.rtpmap-1].Value)
		return value
	case f.Name != "":
		return f.Label(f.Number)
	}
	return f.Number.String()
}

// FormatLine returns the line of a format's a=rtpmap, or else of the m=.
func (s *Section) FormatLine(f *Format) int {
	if f.rtpmap == 0 {
		return s.Line
	}
	return s.lineAt(int(f.rtpmap) - 1)
}

// ParamsLine returns the line of a format's first a=fmtp, or 0.
func (s *Section) ParamsLine(f *Format) int { return s.lineAt(int(f.fmtp) - 1) }
