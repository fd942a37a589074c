package mediatype

import (
	"cmp"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

const (
	errNoCommonRate      refusal = "the bit rates have none in common"
	errNoCommonBandwidth refusal = "the audio bandwidths have none in common"
	errRateMisfit        refusal = "no common bit rate fits a common audio bandwidth"
	errOtherSwitch       refusal = "evs-mode-switch, hf-only, dtx and cmr must be the same on both sides"
	errOtherChannels     refusal = "ch-send and ch-recv must be each other's mirror, and within our channels"
	errGroupRates        refusal = "the group has a bit rate or an audio bandwidth that we do not support"
)

func evsSubtypes() []Subtype {
	rates, bandwidths, channels := evsRateValues(), evsBandwidthValues(), Integer(1, 255)
	return []Subtype{lenient(Subtype{
		Kind: Audio, Name: "EVS", Source: "3GPP TS 26.445",
		Clocks: []uint32{16000}, MaxChannels: 6,
		Frame: 20 * time.Millisecond, PayloadSize: evsPayloadSize,
		Params: withPtimes(
			Param{Name: "br", Values: rates},
			Param{Name: "bw", Values: bandwidths},
			maxRedParam(),
			modeSetParam(0, amrWBTopMode),
			Param{Name: "ch-aw-recv", Values: OneOf("-1", "0", "2", "3", "5", "7"), Default: "0", Dispensable: true},
			Param{Name: "br-send", Values: rates},
			Param{Name: "br-recv", Values: rates},
			Param{Name: "bw-send", Values: bandwidths},
			Param{Name: "bw-recv", Values: bandwidths},
			flagParam("evs-mode-switch"),
			flagParam("hf-only"),
			Param{Name: "cmr", Values: OneOf("-1", "0", "1"), Default: "0"},
			Param{Name: "dtx", Values: Integer(0, 1), Default: "1", Safe: "0"},
			Param{Name: "dtx-recv", Values: Integer(0, 1), Safe: "0"},
			Param{Name: "ch-send", Values: channels, Default: "1"},
			Param{Name: "ch-recv", Values: channels, Default: "1"},
			Param{Name: "mode-change-capability", Values: Integer(2, 2), Default: "2", Dispensable: true},
			modeChangePeriodParam(),
			modeChangeNeighborParam(),
		),
		checkOwn: checkOwnEVS,
		Rule: Rule{
			Summary: "Bit rates and audio bandwidths are intersected in each direction, and a rate must fit a bandwidth. " +
				"An offered mode-set, evs-mode-switch, hf-only, dtx or cmr is returned unchanged or the format dropped.",
			Section: "3GPP TS 26.445 A.3.3.1",
			Match:   matchEVS, Answer: answerEVS, Check: checkEVS, Settle: settleEVS,
		},
	})}
}

// checkOwnEVS refuses a configured format that would make an invalid offer.
func checkOwnEVS(f Format) error {
	var p evsParams
	p.read(f.Params)
	switch {
	case !p.rates.isConsistent() || !p.bandwidths.isConsistent() || differ(p.dtx, p.dtxRecv):
		return refusal("beside br, bw or dtx, their -send and -recv forms must have the same value")
	case !isDefinedBandwidths(p.sends().bandwidths) || !isDefinedBandwidths(p.receives().bandwidths):
		return refusal("a range of bandwidths must begin at nb")
	case max(p.chSend.number(1), p.chRecv.number(1)) > int(max(f.Channels, 1)):
		return refusal("ch-send and ch-recv cannot be above the channel count")
	}
	return cmp.Or(p.sends().check(), p.receives().check())
}

// matchEVS lets one side leave out what the other states, as an answer may add
// these under the offered number.
func matchEVS(a, b Format) bool {
	var one, other evsParams
	one.read(a.Params)
	other.read(b.Params)
	return !differ(one.headerFull, other.headerFull) && !differ(one.modeSwitch, other.modeSwitch)
}

// answerEVS applies TS 26.445 A.3.3.1.
func answerEVS(offered, local Format, c Context) (fmtp.Params, error) {
	var theirs, ours evsParams
	theirs.read(offered.Params)
	ours.read(local.Params)
	modesAreFixed, channels := theirs.modeSet != "" || c.Multicast, int(max(local.Channels, 1))
	switch {
	case modesAreFixed && !amrAllows(amrWBTopMode, ours.modeSet, theirs.modeSet):
		return "", errUnsupportedModes
	case theirs.chRecv.number(1) > ours.chSend.number(channels), theirs.chSend.number(1) > ours.chRecv.number(channels):
		return "", errOtherChannels
	case !ours.canTake(theirs.evsSwitches, c.Multicast):
		return "", errOtherSwitch
	}
	if c.Multicast {
		group := theirs.sends().union(theirs.receives())
		if !ours.sends().covers(group) || !ours.receives().covers(group) {
			return "", errGroupRates
		}
		return offered.Params, cmp.Or(theirs.sends().check(), theirs.receives().check())
	}

	answer := ours
	answer.rates = ours.rates.answer(theirs.rates, allEVSRates)
	answer.bandwidths = ours.bandwidths.answer(theirs.bandwidths, allEVSBandwidths)
	if err := cmp.Or(answer.sends().check(), answer.receives().check()); err != nil {
		return "", err
	}
	answer.spellBandwidths()
	answer.evsSwitches = theirs.or(ours.evsSwitches)
	if theirs.dtx == unstated && differ(ours.dtx, theirs.dtxRecv) {
		// An added dtx would have to equal their dtx-recv, so we speak for ourselves.
		answer.dtx, answer.dtxRecv = unstated, ours.nonDefault().dtx
	}
	if differ(answer.dtx, answer.dtxRecv) {
		answer.dtxRecv = unstated
	}
	answer.chSend, answer.chRecv = theirs.chRecv, theirs.chSend
	answer.modeSet = cmp.Or(theirs.modeSet, ours.modeSet)
	answer.maxRed = tighterMaxRed(theirs.maxRed, ours.maxRed)
	return answer.write(offered.Params, local.Params), nil
}

// checkEVS lets a unicast answer pass that leaves out or widens a range, or leaves
// out the mode-set or a switch, as handsets and gateways do: what we offered still
// binds. Only hf-only=1 must come back, since it decides the payload's layout.
func checkEVS(offered, answered Format, c Context) error {
	var offer, answer evsParams
	offer.read(offered.Params)
	answer.read(answered.Params)
	switch {
	case answer.modeSet != "" && !amrAllows(amrWBTopMode, offer.modeSet, answer.modeSet):
		return errWidenedModes
	case offer.headerFull == statedOne && answer.headerFull != statedOne,
		offer.modeSwitch == statedOne && answer.modeSwitch == statedZero,
		offer.cmr != statedZero && differ(offer.cmr, answer.cmr):
		return errOtherSwitch
	case c.Multicast && offered.EVS() != answered.EVS():
		return errChangedConfiguration
	case c.Multicast:
		return nil
	case offer.chSend.number(1) != answer.chRecv.number(1), offer.chRecv.number(1) != answer.chSend.number(1):
		return errOtherChannels
	}
	return cmp.Or(offer.sends().intersect(answer.receives()).check(), offer.receives().intersect(answer.sends()).check())
}

func settleEVS(local, remote Format, c Context) (send, receive fmtp.Params) {
	if c.Multicast {
		return settleByOffer(local, remote, c)
	}
	var ours, theirs evsParams
	ours.read(local.Params)
	theirs.read(remote.Params)
	offer, answer := &theirs, &ours
	if c.Offerer {
		offer, answer = answer, offer
	}
	shared := evsParams{evsSwitches: answer.settled(offer.evsSwitches), modeSet: cmp.Or(answer.modeSet, offer.modeSet)}
	out, in := shared.stream(&ours, &theirs), shared.stream(&theirs, &ours)
	out.maxRed, in.maxRed = settleMaxRed(ours.maxRed, theirs.maxRed, c)
	send = out.write(local.Params, remote.Params)
	return send, in.write(send, local.Params, remote.Params)
}

// stream adds to what binds both directions that which binds one. It names each
// value without a direction, as the list is that of one direction.
func (p evsParams) stream(sender, receiver *evsParams) evsParams {
	coding := sender.sends().intersect(receiver.receives())
	if coding.check() != nil { // a session that was agreed under another rule, and restored
		coding = receiver.receives()
	}
	if sender.rates.both|sender.rates.send|receiver.rates.both|receiver.rates.recv != 0 {
		p.rates.both = coding.rates
	}
	if sender.bandwidths.both|sender.bandwidths.send|receiver.bandwidths.both|receiver.bandwidths.recv != 0 {
		p.bandwidths.both = coding.bandwidths
	}
	if receiver.dtxRecv == statedZero {
		p.dtx = statedZero
	}
	p.chSend = sender.chSend
	p.channelAware, p.period, p.neighbor = receiver.channelAware, receiver.period, receiver.neighbor
	return p
}
