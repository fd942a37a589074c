package mediatype

import (
	"cmp"

	"github.com/sdpneg/sdpneg/fmtp"
)

// evsParams is what one side states. An absent parameter is zero.
type evsParams struct {
	rates, bandwidths evsRanges
	evsSwitches
	dtxRecv, channelAware, chSend, chRecv stated

	// For the AMR-WB IO mode, as in RFC 4867.
	capability, period, neighbor stated
	modeSet, maxRed              string
}

func (p *evsParams) read(params fmtp.Params) {
	for name, value := range pairs(params) {
		switch name {
		case "br":
			p.rates.both = evsRates.read(value)
		case "br-send":
			p.rates.send = evsRates.read(value)
		case "br-recv":
			p.rates.recv = evsRates.read(value)
		case "bw":
			p.bandwidths.both = evsBandwidths.read(value)
		case "bw-send":
			p.bandwidths.send = evsBandwidths.read(value)
		case "bw-recv":
			p.bandwidths.recv = evsBandwidths.read(value)
		case "mode-set":
			p.modeSet = value
		case "max-red":
			p.maxRed = value
		default:
			p.set(name, readStated(value))
		}
	}
}

func (p *evsParams) set(name string, value stated) {
	switch name {
	case "evs-mode-switch":
		p.modeSwitch = value
	case "hf-only":
		p.headerFull = value
	case "cmr":
		p.cmr = value
	case "dtx":
		p.dtx = value
	case "dtx-recv":
		p.dtxRecv = value
	case "ch-aw-recv":
		p.channelAware = value
	case "ch-send":
		p.chSend = value
	case "ch-recv":
		p.chRecv = value
	case "mode-change-capability":
		p.capability = value
	case "mode-change-period":
		p.period = value
	case "mode-change-neighbor":
		p.neighbor = value
	}
}

func (p *evsParams) write(candidates ...fmtp.Params) fmtp.Params {
	out := make([]byte, 0, 192)
	out = evsRates.appendTo(out, "br", p.rates.both)
	out = evsRates.appendTo(out, "br-send", p.rates.send)
	out = evsRates.appendTo(out, "br-recv", p.rates.recv)
	out = evsBandwidths.appendTo(out, "bw", p.bandwidths.both)
	out = evsBandwidths.appendTo(out, "bw-send", p.bandwidths.send)
	out = evsBandwidths.appendTo(out, "bw-recv", p.bandwidths.recv)
	out = appendStated(out, "evs-mode-switch", p.modeSwitch)
	out = appendStated(out, "hf-only", p.headerFull)
	out = appendStated(out, "cmr", p.cmr)
	out = appendStated(out, "dtx", p.dtx)
	out = appendStated(out, "dtx-recv", p.dtxRecv)
	out = appendStated(out, "ch-aw-recv", p.channelAware)
	out = appendStated(out, "ch-send", p.chSend)
	out = appendStated(out, "ch-recv", p.chRecv)
	out = appendGiven(out, "mode-set", p.modeSet)
	out = appendStated(out, "mode-change-capability", p.capability)
	out = appendStated(out, "mode-change-period", p.period)
	out = appendStated(out, "mode-change-neighbor", p.neighbor)
	out = appendGiven(out, "max-red", p.maxRed)
	return reuse(out, candidates...)
}

func (p *evsParams) sends() evsCoding {
	return evsCoding{p.rates.sent() & allEVSRates, p.bandwidths.sent() & allEVSBandwidths}
}

func (p *evsParams) receives() evsCoding {
	return evsCoding{p.rates.received() & allEVSRates, p.bandwidths.received() & allEVSBandwidths}
}

// spellBandwidths narrows each range that a peer's undefined one has left us with.
func (p *evsParams) spellBandwidths() {
	sent, received, b := p.sends().rates, p.receives().rates, &p.bandwidths
	if b.both == 0 {
		b.send, b.recv = definedBandwidths(b.send, sent), definedBandwidths(b.recv, received)
		return
	}
	// The widest that fits each direction, and of those the narrower, fits both.
	b.both = min(definedBandwidths(b.both, sent), definedBandwidths(b.both, received))
	b.send, b.recv = b.send&b.both, b.recv&b.both
}

func (p *evsParams) allowsDTX() bool { return p.dtx != statedZero && p.dtxRecv != statedZero }

// canTake reports whether our format can do with the offered switches. One that
// we set to other than its default is a demand. An answer adds it where the offer
// is silent, which it cannot do in a group.
func (p *evsParams) canTake(offered evsSwitches, multicast bool) bool {
	if multicast {
		offered = offered.or(defaultEVSSwitches())
	}
	demands := p.nonDefault()
	return !differ(demands.modeSwitch, offered.modeSwitch) && !differ(demands.headerFull, offered.headerFull) &&
		!differ(demands.cmr, offered.cmr) && (offered.dtx != statedOne || p.allowsDTX())
}

// evsSwitches bind both directions. An answer returns the offered ones, and may
// add others.
type evsSwitches struct{ modeSwitch, headerFull, cmr, dtx stated }

func defaultEVSSwitches() evsSwitches {
	return evsSwitches{statedZero, statedZero, statedZero, statedOne}
}

// or fills in what s does not state.
func (s evsSwitches) or(other evsSwitches) evsSwitches {
	return evsSwitches{
		modeSwitch: cmp.Or(s.modeSwitch, other.modeSwitch), headerFull: cmp.Or(s.headerFull, other.headerFull),
		cmr: cmp.Or(s.cmr, other.cmr), dtx: cmp.Or(s.dtx, other.dtx),
	}
}

func (s evsSwitches) nonDefault() evsSwitches {
	d := defaultEVSSwitches()
	return evsSwitches{s.modeSwitch.unless(d.modeSwitch), s.headerFull.unless(d.headerFull), s.cmr.unless(d.cmr), s.dtx.unless(d.dtx)}
}

// settled returns what the answer s comes to: either side can turn a switch from
// its default.
func (s evsSwitches) settled(offered evsSwitches) evsSwitches {
	return s.nonDefault().or(offered.nonDefault()).or(s)
}

// evsRanges are br, br-send and br-recv, or the three of bw. An absent one is
// empty.
type evsRanges struct{ both, send, recv evsRange }

const (
	everyStep evsRange = 1<<15 - 1
	// noStep is a range that is stated, and has no step of any scale.
	noStep evsRange = 1 << 15
)

func (r evsRanges) sent() evsRange     { return cmp.Or(r.both, everyStep) & cmp.Or(r.send, everyStep) }
func (r evsRanges) received() evsRange { return cmp.Or(r.both, everyStep) & cmp.Or(r.recv, everyStep) }

func (r evsRanges) isConsistent() bool {
	return r.both == 0 || cmp.Or(r.send, r.both) == r.both && cmp.Or(r.recv, r.both) == r.both
}

// answer narrows the offered ranges to ours. It keeps the offer's form, with send
// and recv swapped, and states a direction that the offer leaves open only where
// we restrict it.
func (r evsRanges) answer(offered evsRanges, whole evsRange) (answer evsRanges) {
	send, recv := r.sent()&offered.received()&whole, r.received()&offered.sent()&whole
	isDirected := offered.send|offered.recv != 0
	if offered.both != 0 || !isDirected && send == recv && r != (evsRanges{}) {
		send &= recv
		recv, answer.both = send, cmp.Or(send, noStep)
	}
	if offered.recv != 0 || answer.both == 0 && send != whole {
		answer.send = cmp.Or(send, noStep)
	}
	if offered.send != 0 || answer.both == 0 && recv != whole {
		answer.recv = cmp.Or(recv, noStep)
	}
	return answer
}

// evsCoding is what the Primary mode may use in one direction.
type evsCoding struct{ rates, bandwidths evsRange }

func (c evsCoding) intersect(other evsCoding) evsCoding {
	return evsCoding{c.rates & other.rates, c.bandwidths & other.bandwidths}
}

func (c evsCoding) union(other evsCoding) evsCoding {
	return evsCoding{c.rates | other.rates, c.bandwidths | other.bandwidths}
}

// usable leaves out the rates that fit none of the bandwidths.
func (c evsCoding) usable() evsCoding {
	c.rates &= ratesFitting(c.bandwidths)
	return c
}

func (c evsCoding) covers(other evsCoding) bool { return c.intersect(other.usable()) == other.usable() }

func (c evsCoding) check() error {
	switch {
	case c.rates == 0:
		return errNoCommonRate
	case c.bandwidths == 0:
		return errNoCommonBandwidth
	case c.usable().rates == 0:
		return errRateMisfit
	}
	return nil
}
