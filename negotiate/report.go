package negotiate

import "github.com/sdpneg/sdpneg/negotiate/internal/note"

// Result returns what is in force, with no changes and no notes: after
// [Engine.Restore], all that the media layer needs to start again. It has no
// streams before the first exchange and after [Session.Close].
func (s *Session) Result() Result {
	w, err := s.begin()
	if err != nil {
		return Result{}
	}
	defer w.end()
	if w.recall("") != nil {
		return Result{}
	}
	return w.before.result(&w.before, nil)
}

// result puts a settled round into the user's types, with the changes since the round before.
func (r *round) result(before *round, notes note.List) Result {
	result := Result{Notes: notesOf(notes)}
	if count := max(len(r.lines), len(before.lines)); count > 0 {
		result.Streams = make([]Stream, count)
	}
	if r.isRead {
		result.Attributes = r.remote.Session.Others()
	}
	for i := range result.Streams {
		s, l, was := &result.Streams[i], r.at(i), before.at(i)
		if l != nil {
			l.report(s)
		} else {
			s.Kind, s.Reason = was.local.Kind, CodeMissingStream
		}
		if s.Changes = changesBetween(was, l, r.web); r.web && s.Active {
			if l.reportWebRTC(s); !s.Changes.Has(Opened) {
				s.Changes |= webChanges(before, r, was, l)
			}
		}
	}
	result.Transports = r.transports(before)
	return result
}

func (l *line) report(s *Stream) {
	if s.Kind, s.Reason = l.local.Kind, Code(l.slot.reason); !l.isActive() {
		return
	}
	f := &l.flow
	s.Active, s.Send, s.Receive, s.HeldByUs, s.HeldByPeer = true, f.Send, f.Receive, l.heldByUs, f.HeldByPeer
	s.Multicast, s.TTL, s.Layers = f.Multicast, f.TTL, f.Layers
	s.Proto, s.Local, s.Remote, s.Bandwidth = f.Proto.String(), l.slot.local, Endpoint(f.Remote), bandwidthOf(&f.Bandwidth)
	s.RTCP = RTCP{Local: l.rtcp.Local, Remote: Endpoint(l.rtcp.Remote), Mux: l.rtcp.Mux}
	s.SRTP, s.T38, s.Attributes = srtpOf(&l.keys), t38Of(l.fax), l.remote.Others()
	if s.OwesOffer = l.owesConfiguration; l.hasPreconditions() {
		l.reportPreconditions(s)
	}
	if len(l.formats.All) == 0 {
		return
	}
	s.Formats = make([]AgreedFormat, len(l.formats.All))
	for i := range s.Formats {
		f := &s.Formats[i]
		f.agreed, f.kinds, f.feedback = l.formats.All[i], l.feedback.Kinds, l.feedback.Of(i)
	}
	if at := l.formats.Codec; at >= 0 {
		s.Codec = &s.Formats[at]
		s.Ptime, s.MaxPtime = s.Codec.agreed.SendTimes.Durations()
	}
	if at := l.formats.DTMF; at >= 0 {
		s.DTMF = &s.Formats[at]
	}
}

// changesBetween compares the lines that two rounds have at one index. Each may be nil.
func changesBetween(before, now *line, web bool) (c Changes) {
	set := func(change Changes, happened bool) {
		if happened {
			c |= change
		}
	}
	wasActive, isActive := before != nil && before.isActive(), now != nil && now.isActive()
	if !wasActive || !isActive || before.local.Kind != now.local.Kind || now.formerIndex != now.index || web && isOtherMID(before.web.mid, now.web.mid) {
		set(Closed, wasActive)
		set(Opened, isActive)
		return c
	}
	a, b := &before.flow, &now.flow
	set(AddressChanged, before.slot.local != now.slot.local || a.Remote != b.Remote || before.rtcp != now.rtcp || a.TTL != b.TTL || a.Layers != b.Layers)
	set(FormatsChanged, !before.formats.Equal(&now.formats) || !before.feedback.Equal(&now.feedback, len(now.formats.All)) ||
		a.Bandwidth != b.Bandwidth || before.fax != nil && now.fax != nil && *before.fax != *now.fax)
	set(DirectionChanged, a.Send != b.Send || a.Receive != b.Receive || a.HeldByPeer != b.HeldByPeer || before.heldByUs != now.heldByUs)
	set(KeysChanged, !before.keys.SameKeys(&now.keys))
	return c
}
