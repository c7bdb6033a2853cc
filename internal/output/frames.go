package output

import (
	"bytes"
	"encoding/hex"
	"io"
	"strconv"

	"vbs-ms/internal/ms/event"
)

// framesFormat has one line for each good speech frame: FN REFERENCE CODEC HEX.
var framesFormat = format{flag: "--frames", newWriter: newFrames, lastEnd: lastLineEnd}

func lastLineEnd(tail []byte, offset int64) int64 {
	if i := bytes.LastIndexByte(tail, '\n'); i >= 0 {
		return offset + int64(i) + 1
	}
	return 0
}

func newFrames(w io.Writer) Writer {
	line, payload := make([]byte, 0, 128), make([]byte, 0, 64)
	return func(e event.Event) {
		if s, ok := e.(*event.Speech); ok && s.Frame.Good {
			line = append(strconv.AppendUint(line[:0], uint64(s.Last), 10), ' ')
			line = strconv.AppendUint(line, uint64(s.Reference), 10)
			line = append(append(append(line, ' '), s.Frame.Codec.String()...), ' ')
			line = hex.AppendEncode(line, s.Frame.AppendRTP(payload))
			_, _ = w.Write(append(line, '\n'))
		}
	}
}
