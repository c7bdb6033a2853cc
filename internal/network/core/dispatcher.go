package core

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/speech"
)

// The tone that tells a dispatcher to speak (clause 11.3.1.2).
const (
	toneHz        = 425
	toneAmplitude = 8000
	toneFrames    = 20
	sampleRate    = 8000
)

// gateway is the GMSC's name in the trace.
const gateway = "GMSC"

// A line is the anchor's end of a dispatcher's telephone call.
type line struct {
	msc     *msc
	id      dispatch.Line
	number  string
	ringing bool
	keys    string         // the last that were pressed
	encoder speech.Encoder // of the sum that it hears in a group call

	tone     []speech.Frame // what is still to be played
	nextTone time.Duration
}

// analyse returns the anchor and the reference that a number stands for, or nil (clause 9.2 d).
func (c *Core) analyse(number string) (*msc, bcc.Reference) {
	for _, m := range c.mscs {
		digits, ok := strings.CutPrefix(number, m.config.Prefix)
		reference, err := strconv.ParseUint(digits, 10, 32)
		if ok && err == nil && c.anchors[bcc.Reference(reference)] == m {
			return m, bcc.Reference(reference)
		}
	}
	return nil, 0
}

// route is the gateway's part: it finds the anchor without asking an HLR (clause 8.3).
func (c *Core) route(d dispatch.Dialled) {
	m, reference := c.analyse(d.To)
	if m != nil && !m.failed {
		m.dialled(d, reference)
		return
	}
	refusal := dispatch.Hangup{Line: d.Line, Cause: dispatch.Unavailable}
	if m == nil {
		refusal.Cause = dispatch.UnknownNumber
	}
	c.note(dispatcherName(d.From), gateway, d)
	c.note(gateway, dispatcherName(d.From), refusal)
	c.out = append(c.out, refusal)
}

// dialled starts a call, or joins the dispatcher to the one that runs (clause 11.3.1.2).
func (m *msc) dialled(d dispatch.Dialled, reference bcc.Reference) {
	m.note(dispatcherName(d.From), m.name, d)
	l := &line{msc: m, id: d.Line, number: d.From}
	if d.From == m.number(reference) { // the register trusts this identity, which only an MSC may give
		l.disconnect(bcc.CauseNotAuthorized)
		return
	}
	attributes, cause := m.admit(GCRInterrogation{Reference: reference, CLI: d.From})
	if cause != granted && cause != bcc.CauseBusy {
		l.disconnect(cause)
		return
	}
	l.send(dispatch.Answer{Line: l.id})
	c := m.call(reference)
	if c == nil {
		c = m.anchor(attributes, l, Setup{})
	}
	c.lines = append(c.lines, l)
	if c.originator == nil && c.absent == l.number {
		c.originator, c.linger = l, 0
		if c.established {
			l.connect()
		}
	}
}

func (c *call) ring(number, otdi string) {
	m := c.msc
	m.lastLine += 2
	l := &line{msc: m, id: m.lastLine, number: number, ringing: true}
	c.lines = append(c.lines, l)
	l.send(dispatch.Ring{Line: l.id, From: m.number(c.reference), To: number, Text: otdi})
}

// onLine gives a telephone's message to the call that has its line.
func (c *Core) onLine(message dispatch.Message) {
	for _, m := range c.mscs {
		for _, call := range m.calls {
			if l := find(call.lines, func(l *line) bool { return l.id == message.ID() }); l != nil {
				call.fromDispatcher(l, message)
				return
			}
		}
	}
}

func (c *call) fromDispatcher(l *line, message dispatch.Message) {
	m := c.msc
	if sound, ok := message.(dispatch.Sound); ok {
		if c.established {
			c.distribute(l, sound.Frame)
		}
		return
	}
	m.note(dispatcherName(l.number), m.name, message)
	switch message := message.(type) {
	case dispatch.Answer:
		l.ringing = false
		c.progress()
	case dispatch.Hangup: // clause 11.3.3
		c.lines = without(c.lines, l)
		if c.channel.GroupCall {
			c.forget(l)
		} else if c.originator == l {
			c.originator, c.absent, c.linger = nil, l.number, m.after(seconds(m.config.Linger))
		}
		c.progress()
	case dispatch.Digit:
		l.keys += string(rune(message.Key))
		l.keys = l.keys[max(0, len(l.keys)-len(m.config.EndKeys)):]
		if l.keys == m.config.EndKeys && slices.Contains(c.mayEnd, l.number) {
			c.release(bcc.CauseNormalClearing)
		}
	}
}

func (l *line) send(message dispatch.Message) {
	l.msc.note(l.msc.name, dispatcherName(l.number), message)
	l.msc.out = append(l.msc.out, message)
}

func (l *line) connect() {
	l.msc.noteAs(l.msc.name, dispatcherName(l.number), "TONE TO SPEAK")
	l.tone, l.nextTone = encodeTone(), l.msc.now
}

func (l *line) disconnect(cause bcc.Cause) {
	hangup := dispatch.Hangup{Line: l.id, Cause: dispatch.Unavailable}
	switch cause {
	case bcc.CauseNormalClearing:
		hangup.Cause = dispatch.Normal
	case bcc.CauseCongestion:
		hangup.Cause = dispatch.Busy
	case bcc.CauseNotAuthorized, bcc.CauseUnidentifiedCall: // the gateway knew the reference, so the caller is at fault
		hangup.Cause = dispatch.Forbidden
	}
	l.send(hangup)
}

// hear passes a frame on. A call is silent on a line if its codec's library is missing.
func (l *line) hear(frame speech.Frame) {
	if !l.ringing && frame.Codec.Audible() {
		l.msc.out = append(l.msc.out, dispatch.Sound{Line: l.id, Frame: frame})
	}
}

func (l *line) playTone() {
	for ; len(l.tone) > 0 && l.nextTone <= l.msc.now; l.nextTone += speech.FrameDuration {
		l.hear(l.tone[0])
		l.tone = l.tone[1:]
	}
}

func encodeTone() []speech.Frame {
	var encoder speech.Encoder
	var pcm speech.PCM
	frames := make([]speech.Frame, toneFrames)
	for i := range frames {
		for j := range pcm {
			pcm[j] = int16(toneAmplitude * math.Sin(2*math.Pi*toneHz*float64(i*len(pcm)+j)/sampleRate))
		}
		encoder.Encode(&frames[i], &pcm)
	}
	return frames
}
