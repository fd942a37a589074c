package mediatype

import (
	"cmp"
	"math"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

const (
	errOtherPacking     refusal = "octet-align, crc, robust-sorting and interleaving must be the same on both sides"
	errUnsupportedModes refusal = "the mode-set cannot be narrowed, and has a mode that we do not support"
	errPeerNeedsPeriod  refusal = "the peer needs mode-change-period=2, and our format has no mode-change-capability=2"
	errWeNeedPeriod     refusal = "we need mode-change-period=2, and the offer does not promise it"
)

func amrSubtypes() []Subtype {
	codec := func(name string, clock uint32, top fmtp.Mode) Subtype {
		return Subtype{
			Kind: Audio, Name: name, Source: "RFC 4867",
			Clocks: []uint32{clock}, MaxChannels: 6,
			Frame: 20 * time.Millisecond, PayloadSize: amrPayloadSize,
			Params: withPtimes(
				flagParam("octet-align"),
				modeSetParam(0, top),
				Param{Name: "mode-change-capability", Values: Integer(1, 2), Default: "1", Dispensable: true},
				maxRedParam(),
				modeChangePeriodParam(),
				modeChangeNeighborParam(),
				flagParam("crc"),
				flagParam("robust-sorting"),
				Param{Name: "interleaving", Values: Integer(1, math.MaxUint32)},
			),
			Variants: []fmtp.Params{"mode-change-capability=2", "octet-align=1;mode-change-capability=2"},
			Rule: Rule{
				Summary: "The packing must match. An offered mode-set is returned unchanged or the format dropped. " +
					"mode-change-period=2 needs the sender's mode-change-capability=2.",
				Section: "RFC 4867 §8.3.1",
				Match:   matchAMR, Answer: answerAMR, Check: checkAMR, Settle: settleAMR,
			},
		}
	}
	return []Subtype{codec("AMR-WB", 16000, amrWBTopMode), codec("AMR", 8000, amrTopMode)}
}

func modeChangePeriodParam() Param {
	return Param{Name: "mode-change-period", Values: Integer(1, 2), Default: "1", Safe: "2"}
}

func modeChangeNeighborParam() Param {
	return Param{Name: "mode-change-neighbor", Values: Integer(0, 1), Default: "0", Safe: "1"}
}

// AMR holds the parameters of AMR and AMR-WB (RFC 4867 §8.1) for one direction.
type AMR struct {
	// OctetAlign is set for octet-aligned payloads, also where CRC, RobustSorting
	// or Interleaving only implies it, and unset for bandwidth-efficient ones.
	OctetAlign bool
	// CRC is set where each frame has a checksum.
	CRC bool
	// RobustSorting is set where the octets of the frames are interleaved.
	RobustSorting bool
	// Interleaving is the most frame-blocks in an interleaving group, or zero
	// for no interleaving.
	Interleaving uint32
	// ModeSet has the modes that may be sent: every one where none is listed.
	ModeSet fmtp.ModeSet
	// ModeChangePeriod is 2 where the mode may change only at every second
	// frame-block, and else 1.
	ModeChangePeriod uint8
	// ModeChangeCapability is 2 where the sender can keep such a period, and
	// else 1.
	ModeChangeCapability uint8
	// ModeChangeNeighbor is set where the mode should change only to the next
	// one of ModeSet, up or down.
	ModeChangeNeighbor bool
	// MaxRed bounds the redundancy, as in [GSMHR].
	MaxRed fmtp.MaxRed
}

// AMR reads the format's parameters as those of AMR, or of AMR-WB if that is
// its name.
func (f Format) AMR() AMR {
	var p amrParams
	p.read(withoutBlanks(f.Params))
	view := AMR{
		OctetAlign: p.isAligned(), CRC: p.crc == statedOne, RobustSorting: p.robustSorting == statedOne,
		Interleaving:     number(p.interleaving, 0),
		ModeSet:          amrModes(amrTop(f), p.modeSet),
		ModeChangePeriod: 1, ModeChangeCapability: 1, ModeChangeNeighbor: p.neighbor == statedOne,
		MaxRed: readMaxRed(p.maxRed),
	}
	if p.needsPeriod() {
		view.ModeChangePeriod = 2
	}
	if p.keepsPeriod() {
		view.ModeChangeCapability = 2
	}
	return view
}

func matchAMR(a, b Format) bool {
	var one, other amrParams
	one.read(a.Params)
	other.read(b.Params)
	return one.packsLike(&other)
}

// answerAMR applies RFC 4867 §8.3.1, and in multicast §8.3.2.
func answerAMR(offered, local Format, c Context) (fmtp.Params, error) {
	var theirs, ours amrParams
	theirs.read(offered.Params)
	ours.read(local.Params)
	modesAreFixed := theirs.modeSet != "" || c.Multicast
	switch {
	case !theirs.packsLike(&ours):
		return "", errOtherPacking
	case modesAreFixed && !amrAllows(amrTop(local), ours.modeSet, theirs.modeSet):
		return "", errUnsupportedModes
	case theirs.needsPeriod() && !ours.keepsPeriod() && (!c.Multicast || !c.onlyReceives()):
		return "", errPeerNeedsPeriod
	case ours.needsPeriod() && !theirs.needsPeriod() && (c.Multicast || !theirs.keepsPeriod()):
		return "", errWeNeedPeriod
	}

	answer := &theirs // the packing, and all that binds a group, goes back as it came
	answer.capability = ours.capability
	if !c.Multicast {
		answer.modeSet = cmp.Or(theirs.modeSet, ours.modeSet)
		answer.period, answer.neighbor = ours.period, ours.neighbor
		answer.maxRed = tighterMaxRed(theirs.maxRed, ours.maxRed)
	}
	return answer.write(offered.Params, local.Params), nil
}

// checkAMR lets a narrowed mode-set pass. RFC 4867 §8.3.1 forbids it, but also
// makes the answer's set binding, and we support every mode of it.
func checkAMR(offered, answered Format, c Context) error {
	if offered.Params == answered.Params {
		return nil
	}
	var offer, answer amrParams
	offer.read(offered.Params)
	answer.read(answered.Params)
	switch {
	case !offer.packsLike(&answer):
		return errOtherPacking
	case !amrAllows(amrTop(offered), offer.modeSet, answer.modeSet):
		return errWidenedModes
	case c.Multicast && !amrAllows(amrTop(offered), answer.modeSet, offer.modeSet):
		return errChangedModes
	case c.Multicast && offer.maxRed != "" && answer.maxRed != offer.maxRed:
		return errChangedMaxRed
	case answer.needsPeriod() && !offer.keepsPeriod():
		return errPeerNeedsPeriod
	}
	return nil
}

// settleAMR takes the packing and the modes from the answer, the limits on
// mode changes from the receiver, and the rest from the sender.
func settleAMR(local, remote Format, c Context) (send, receive fmtp.Params) {
	switch {
	case c.Multicast:
		return settleByOffer(local, remote, c)
	case local.Params == remote.Params && !c.peerOnlyReceives():
		return local.Params, local.Params
	}
	var out, in amrParams
	out.read(local.Params)
	in.read(remote.Params)
	if out.amrShared == in.amrShared && out.period == in.period && out.neighbor == in.neighbor {
		// All that differs is each sender's own. Both sides keep its order.
		if !c.peerOnlyReceives() {
			return local.Params, remote.Params
		}
		if send = local.Params; tighterMaxRed(out.maxRed, in.maxRed) != out.maxRed {
			send = send.With("max-red", in.maxRed)
		}
		return send, remote.Params.Without("max-red")
	}
	if c.Offerer {
		out.amrShared = in.amrShared
	} else {
		in.amrShared = out.amrShared
	}
	out.period, in.period = in.period, out.period
	out.neighbor, in.neighbor = in.neighbor, out.neighbor
	out.maxRed, in.maxRed = settleMaxRed(out.maxRed, in.maxRed, c)
	return out.write(local.Params, remote.Params), in.write(remote.Params, local.Params)
}

// amrParams tells an absent parameter, which is zero, from one with its default,
// since an answer must repeat some of them to the letter.
type amrParams struct {
	amrShared
	period, capability, neighbor stated
	maxRed                       string
}

// amrShared are the parameters that bind both directions.
type amrShared struct {
	octetAlign, crc, robustSorting stated
	interleaving, modeSet          string
}

func (p *amrParams) read(params fmtp.Params) {
	for name, value := range pairs(params) {
		switch name {
		case "octet-align":
			p.octetAlign = readStated(value)
		case "crc":
			p.crc = readStated(value)
		case "robust-sorting":
			p.robustSorting = readStated(value)
		case "interleaving":
			p.interleaving = value
		case "mode-set":
			p.modeSet = value
		case "mode-change-period":
			p.period = readStated(value)
		case "mode-change-capability":
			p.capability = readStated(value)
		case "mode-change-neighbor":
			p.neighbor = readStated(value)
		case "max-red":
			p.maxRed = value
		}
	}
}

func (p *amrParams) write(candidates ...fmtp.Params) fmtp.Params {
	out := make([]byte, 0, 160)
	out = appendStated(out, "octet-align", p.octetAlign)
	out = appendStated(out, "crc", p.crc)
	out = appendStated(out, "robust-sorting", p.robustSorting)
	out = appendGiven(out, "interleaving", p.interleaving)
	out = appendGiven(out, "mode-set", p.modeSet)
	out = appendStated(out, "mode-change-period", p.period)
	out = appendStated(out, "mode-change-capability", p.capability)
	out = appendStated(out, "mode-change-neighbor", p.neighbor)
	out = appendGiven(out, "max-red", p.maxRed)
	return reuse(out, candidates...)
}

// isAligned minds that each option implies octet-align=1 (RFC 4867 §8.1).
func (p *amrParams) isAligned() bool {
	return p.octetAlign == statedOne || p.crc == statedOne || p.robustSorting == statedOne || p.interleaving != ""
}

// packsLike compares all that decides the bit pattern of a payload.
func (p *amrParams) packsLike(other *amrParams) bool {
	return p.isAligned() == other.isAligned() && (p.crc == statedOne) == (other.crc == statedOne) &&
		(p.robustSorting == statedOne) == (other.robustSorting == statedOne) && p.interleaving == other.interleaving
}

func (p *amrParams) needsPeriod() bool { return p.period == statedTwo }

// keepsPeriod minds that to ask for the period is also to offer it (RFC 4867
// §8.3.1).
func (p *amrParams) keepsPeriod() bool { return p.capability == statedTwo || p.needsPeriod() }
