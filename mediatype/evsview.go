package mediatype

import (
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

// EVS holds the parameters of EVS (3GPP TS 26.445 A.3) for one direction.
type EVS struct {
	// MinBitrate and MaxBitrate bound the Primary mode, in bits a second. Each fits
	// one of the bandwidths; [EVS.BitratesAt] tells which. 5900 is the variable
	// rate, whose frames reach 8000.
	MinBitrate, MaxBitrate uint32
	// MinBandwidth and MaxBandwidth bound the audio bandwidth of the Primary mode.
	MinBandwidth, MaxBandwidth EVSBandwidth
	// AMRWBIO is set where the stream starts in the mode that interworks with
	// AMR-WB, and not in the Primary mode.
	AMRWBIO bool
	// HeaderFullOnly is set where no payload may have the compact format.
	HeaderFullOnly bool
	// DTX is set where the sender may pause during silence.
	DTX bool
	// CMR is 1 where every packet has a codec mode request, 0 where a packet may
	// have one, and -1 where none may in the Primary mode.
	CMR int8
	// ChannelAware is -1 where the receiver never wants the channel-aware mode, 0
	// where it does not at the start, and else the offset to start with.
	ChannelAware int8
	// Channels is the number of audio channels that are sent.
	Channels uint8

	// ModeSet, ModeChangePeriod and ModeChangeNeighbor bind the AMR-WB IO mode, as
	// they do [AMR].
	ModeSet            fmtp.ModeSet
	ModeChangePeriod   uint8
	ModeChangeNeighbor bool
	// MaxRed bounds the redundancy, as in [GSMHR].
	MaxRed fmtp.MaxRed
}

// EVS reads the format's parameters as those of EVS. Where the format is as SDP
// has it, with a range for each direction, the bounds take in both.
func (f Format) EVS() EVS {
	var p evsParams
	p.read(withoutBlanks(f.Params))
	coding := p.sends().usable().union(p.receives().usable())
	if coding.check() != nil {
		coding = evsCoding{allEVSRates, allEVSBandwidths}
	}
	return EVS{
		MinBitrate: evsBitrates[coding.rates.lowest()], MaxBitrate: evsBitrates[coding.rates.highest()],
		MinBandwidth: EVSBandwidth(coding.bandwidths.lowest()), MaxBandwidth: EVSBandwidth(coding.bandwidths.highest()),
		AMRWBIO: p.modeSwitch == statedOne, HeaderFullOnly: p.headerFull == statedOne, DTX: p.allowsDTX(),
		CMR: int8(p.cmr.number(0)), ChannelAware: int8(p.channelAware.number(0)),
		Channels:         uint8(max(p.chSend.number(1), p.chRecv.number(1))),
		ModeSet:          amrModes(amrWBTopMode, p.modeSet),
		ModeChangePeriod: uint8(p.period.number(1)), ModeChangeNeighbor: p.neighbor == statedOne,
		MaxRed: readMaxRed(p.maxRed),
	}
}

// BitratesAt returns the lowest and the highest bit rate that may be used at an
// audio bandwidth, and whether any may.
func (p EVS) BitratesAt(b EVSBandwidth) (lowest, highest uint32, ok bool) {
	if b < p.MinBandwidth || b > min(p.MaxBandwidth, EVSFullband) {
		return 0, 0, false
	}
	lowest, highest = max(p.MinBitrate, evsBitrates[evsRatesAt[b].lowest()]), min(p.MaxBitrate, evsBitrates[evsRatesAt[b].highest()])
	if lowest > highest {
		return 0, 0, false
	}
	return lowest, highest, true
}

// evsPayloadSize counts the header-full format with a mode request, at the highest
// rate of either mode, as TS 26.114 does for b=AS.
func evsPayloadSize(f Format, ptime time.Duration) int {
	const variableRatePeak, framesASecond = 8000, 50
	p := f.EVS()
	if p.MaxBitrate == evsBitrates[0] {
		p.MaxBitrate = variableRatePeak
	}
	frame := octets(max(int(p.MaxBitrate/framesASecond), amrFrameBits(amrWBTopMode, p.ModeSet)))
	return 1 + frames(ptime, 20*time.Millisecond)*int(p.Channels)*(1+frame)
}
