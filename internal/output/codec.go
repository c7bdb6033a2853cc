package output

import (
	"io"
	"slices"
	"strings"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// missingCodecs says what to install, once for each codec whose frames cannot be turned into sound.
func missingCodecs(warn func(format string, args ...any)) Writer {
	var told []speech.Codec
	return func(e event.Event) {
		if s, ok := e.(*event.Speech); ok && !s.Frame.Codec.Audible() && !slices.Contains(told, s.Frame.Codec) {
			told = append(told, s.Frame.Codec)
			warn("%s speech is not turned into sound, because %v", s.Frame.Codec.Title(), s.Frame.Codec.Load())
		}
	}
}

// keepFrame saves a good frame that cannot be turned into sound, in a file such as NAME-N.efr. A call has one such file,
// for the first of those codecs.
func (w *wavFiles) keepFrame(call *callFile, f *speech.Frame) {
	if !f.Good || f.Codec.Audible() {
		return
	}
	extension := strings.ToLower(f.Codec.String())
	if call.frames == nil {
		call.frames = &callFile{name: call.name, first: call.first, extension: extension}
		w.check(call.frames, w.begin(call.frames))
	}
	c := call.frames
	if c.err != nil || c.extension != extension {
		return
	}
	to := io.Writer(c.file)
	if c.queue != nil {
		to = c.queue
	}
	c.samples += speech.FrameSamples
	_, err := to.Write(f.Bytes())
	w.check(c, err)
}
