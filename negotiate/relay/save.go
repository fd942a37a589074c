package relay

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/sdpneg/sdpneg/negotiate"
)

// A saved call is the line "sdpneg-relay FORMAT CRC" and then savedCall as JSON. CRC is
// the CRC-32 of that JSON, in hex. The names of the exported fields of savedCall, and of
// the types in it, are thus part of the format.
const (
	headLine     = "sdpneg-relay %d %08x\n"
	latestFormat = 1
)

type savedCall struct {
	Sessions      [2][]byte
	Options       options
	Links         []link    `json:",omitempty"`
	Pending, Last *exchange `json:",omitempty"`
	Mark          *mark     `json:",omitempty"`
}

// Save returns the whole call, with both sessions, a pending offer and a checkpoint, as
// versioned bytes for [Restore]. They hold the SRTP keys and ICE passwords of both legs
// unencrypted: store them as you would those.
func (c *Call) Save() ([]byte, error) {
	saved := savedCall{Options: c.options, Links: c.links, Pending: c.pending, Last: c.last, Mark: c.mark}
	for _, leg := range legs {
		var err error
		if saved.Sessions[leg], err = c.sessions[leg].Save(); err != nil {
			return nil, on(leg, err)
		}
	}
	body, _ := json.Marshal(saved) // it holds nothing that JSON cannot
	return append(fmt.Appendf(nil, headLine, latestFormat, crc32.ChecksumIEEE(body)), body...), nil
}

// Home is what the session of one leg is restored on: an engine with the config that the
// session had, and its addresses.
type Home struct {
	Engine    *negotiate.Engine
	Addresses negotiate.Addresses
}

// Restore returns the call that [Call.Save] saved, to go on exactly as it would have. An
// error in the data wraps [negotiate.ErrCorrupt] or [negotiate.ErrNewerFormat].
//
// The sessions keep their local addresses and do not reserve them again; see
// [negotiate.Engine.Restore]. After an error no address has been released.
func Restore(data []byte, caller, callee Home) (*Call, error) {
	saved, err := decode(data)
	if err != nil {
		return nil, err
	}
	c := &Call{links: saved.Links, pending: saved.Pending, last: saved.Last, mark: saved.Mark}
	for leg, home := range [...]Home{Caller: caller, Callee: callee} {
		if c.sessions[leg], err = home.Engine.Restore(saved.Sessions[leg], home.Addresses); err != nil {
			return nil, on(Leg(leg), err)
		}
	}
	if c.PassAttributes(saved.Options.Attributes...) != nil || c.Transcode(saved.Options.Transcode...) != nil || !c.fitsSessions(len(data)) {
		return nil, corrupt("the call does not fit its sessions")
	}
	return c, nil
}

// decode checks the first line and reads the rest. No error quotes the data.
func decode(data []byte) (*savedCall, error) {
	const longestHead = 40
	var format, sum uint32
	if _, err := fmt.Sscanf(string(data[:min(len(data), longestHead)]), headLine, &format, &sum); err != nil || format == 0 {
		return nil, corrupt("it does not begin as a saved call")
	}
	if format > latestFormat {
		return nil, &negotiate.Error{Err: negotiate.ErrNewerFormat, Cause: fmt.Errorf("a call in format %d, where this release reads up to %d", format, latestFormat)}
	}
	body, whole := bytes.CutPrefix(data, fmt.Appendf(nil, headLine, format, sum))
	if !whole || crc32.ChecksumIEEE(body) != sum {
		return nil, corrupt("its checksum does not match: it was changed or cut short")
	}
	saved := new(savedCall)
	if json.Unmarshal(body, saved) != nil {
		return nil, corrupt("the call cannot be read")
	}
	return saved, nil
}

func corrupt(why string) error {
	return &negotiate.Error{Err: negotiate.ErrCorrupt, Cause: errors.New(why)}
}

// fitsSessions checks what the call takes for granted: that each index of a line is from 0
// up to a bound, that links are in order, and that a pending offer has been made.
func (c *Call) fitsSessions(bound int) bool {
	isOut := func(line int) bool { return line < 0 || line > bound }
	linksFit := func(links []link) bool {
		return slices.IsSortedFunc(links, byCallersLine) && !slices.ContainsFunc(links, func(l link) bool { return slices.ContainsFunc(l.Lines[:], isOut) })
	}
	exchangeFits := func(x *exchange) bool {
		return x == nil || !slices.ContainsFunc(x.Streams, func(p passage) bool { return slices.ContainsFunc(p.Lines[:], isOut) }) &&
			!slices.ContainsFunc(x.Refused, func(r refusal) bool { return isOut(r.Line) })
	}
	return linksFit(c.links) && (c.mark == nil || linksFit(c.mark.Links)) && exchangeFits(c.last) && exchangeFits(c.pending) &&
		(c.pending == nil || c.sessions[c.pending.From.Other()].Pending())
}
