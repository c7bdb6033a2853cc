package rrcode

import (
	"fmt"

	"vbs-ms/internal/layer3/l3"
)

// Identifiers of optional elements (TS 44.018 clause 9). One of half an octet has zeros in its lower half.
const (
	IETargetMode        = 0x01
	IEShortList         = 0x02
	IEMultiRate         = 0x03
	IEGroupCiphering    = 0x04
	IEFrequencyList     = 0x05
	IEMultislot         = 0x10
	IEEnquiryMask       = 0x10
	IEMobileIdentity    = 0x17
	IEClassmark3        = 0x20
	IECellChannels      = 0x62
	IEChannelMode       = 0x63
	IESecondChannel     = 0x64
	IEChannelSequence   = 0x69
	IEExtendedTSC       = 0x6d
	IEMobileAllocation  = 0x72
	IEGroupChannel      = 0x74
	IEGroupChannel2     = 0x78
	IEStartingTime      = 0x7c
	IETimingAdvance     = 0x7d
	IEGroupKey          = 0x80
	IECipherModeSetting = 0x90
	IEKeySequence       = 0xb0
	IESynchronisation   = 0xd0
)

const (
	ts     = l3.TS44018
	before = ", before the starting time"
)

func opaque(iei byte, name, clause string, bits int) l3.Tagged {
	return l3.Tag(iei, l3.Octets(name, ts+clause, bits))
}

// renamed gives an element another name than its own.
func renamed(iei byte, code l3.Grammar, name string) l3.Tagged {
	t := l3.Tag(iei, code)
	t.Name = name
	return t
}

var (
	cellChannels   = l3.Tag(IECellChannels, CellChannels.explain)
	targetMode     = l3.Tag(IETargetMode, l3.Fresh[TargetMode])
	multiRate      = opaque(IEMultiRate, "multi-rate configuration", "10.5.2.21aa", l3.Variable)
	groupCiphering = opaque(IEGroupCiphering, "VGCS ciphering parameters", "10.5.2.42b", l3.Variable)
	extendedTSC    = l3.Tag(IEExtendedTSC, l3.Plain("extended TSC set", ts+"10.5.2.82", 8, nil))
)

// changeOptions are those that an assignment and a handover share (TS 44.018 tables 9.1.2.1 and 9.1.15.1).
var changeOptions = []l3.Tagged{
	l3.Tag(IEFrequencyList, Frequencies.explain), cellChannels, l3.Tag(IEMobileAllocation, l3.Fresh[MobileAllocation]),
	l3.Tag(IEChannelMode, l3.Fresh[ChannelMode]), l3.Tag(IEStartingTime, l3.Fresh[StartingTime]), l3.Tag(IECipherModeSetting, l3.Fresh[CipherMode]),
	opaque(IEMultislot, "multislot allocation", "10.5.2.21b", l3.Variable), targetMode, multiRate, groupCiphering, extendedTSC,
	renamed(IESecondChannel, l3.Fresh[Channel], "second channel"), l3.Tag(0x66, l3.Plain("mode of the second channel", ts+"10.5.2.7", 8, nil)),
	setMode(0x11, 2), setMode(0x13, 3), setMode(0x14, 4), setMode(0x15, 5), setMode(0x16, 6), setMode(0x17, 7), setMode(0x18, 8),
	renamed(0x19, Frequencies.explain, Frequencies.name+before), renamed(0x21, l3.Fresh[MobileAllocation], "mobile allocation"+before),
	renamed(0x1c, func(c *l3.Coder) { new(Channel).codeFirst(c) }, "first channel"+before), renamed(0x1d, l3.Fresh[Channel], "second channel"+before),
	opaque(0x1e, "frequency channel sequence"+before, "10.5.2.12", 8*ChannelSequenceOctets), renamed(0x6e, extendedTSC.Code, "extended TSC set"+before),
}

func setMode(iei byte, set int) l3.Tagged {
	return renamed(iei, l3.Fresh[ChannelMode], fmt.Sprint("mode of channel set ", set))
}

var handoverOptions = []l3.Tagged{
	l3.Tag(IESynchronisation, l3.Fresh[Synchronisation]), l3.Tag(IETimingAdvance, l3.Fresh[TimingAdvance]),
	l3.Tag(IEShortList, shortList.explain), renamed(0x12, shortList.explain, shortList.name+before),
	opaque(IEChannelSequence, "frequency channel sequence", "10.5.2.12", 8*ChannelSequenceOctets),
	opaque(0x7b, "real time difference", "10.5.2.41", l3.Variable), opaque(0x51, "dedicated service information", "10.5.2.59", 8),
}

// ChannelSequenceOctets is the size of a frequency channel sequence (TS 44.018 clause 10.5.2.12).
const ChannelSequenceOctets = 9

// Options holds the values of a message's optional elements, by identifier.
type Options map[byte][]byte

// ReadOptions reads what follows the body of a message. It returns false if the body had an error, or an unknown
// element must be understood. Repetitions and an element that is cut short are dropped (TS 44.018 clauses 8.5 to 8.7).
func ReadOptions(c *l3.Coder, kind MessageType) (found Options, ok bool) {
	octets, r := l3.Sizes(Messages[kind].Optional), c.Ahead()
	found, ok = Options{}, c.Sound()
	for o := range l3.Options(r.Rest(), octets) {
		if _, known := octets[o.IEI]; !known && o.ComprehensionRequired() {
			ok = false
		}
		if len(o.Value) > 0 && found[o.IEI] == nil {
			found[o.IEI] = o.Value
		}
	}
	return found, ok
}

// Read runs the grammar of an element over its value, and reports whether the element is there and sound.
func (o Options) Read(iei byte, code l3.Grammar) bool {
	if o[iei] == nil {
		return false
	}
	c := l3.Reading(l3.NewReader(o[iei]))
	c.ValueOnly()
	code(&c)
	return c.Sound()
}
