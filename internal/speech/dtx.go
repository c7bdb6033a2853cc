package speech

import "vbs-ms/internal/speech/dtx"

// A synthesiser is a codec's decoder in a library.
type synthesiser interface {
	classify(frame []byte) dtx.Class
	decode(pcm *PCM, frame []byte, class dtx.Class)
	// substitute makes the nth frame running that has not come, in speech or in a pause.
	substitute(pcm *PCM, n int, pause bool)
}

// A dtxHandler is the RX DTX handler around a synthesiser. Whatever a library makes of missing frames,
// lost speech is silent after 320 ms, and so is the time before the first frame.
type dtxHandler struct {
	synthesiser
	dtx.Handler
}

func (h *dtxHandler) Decode(pcm *PCM, frame []byte) {
	class := h.classify(frame)
	h.Receive(class)
	if pcm != nil {
		h.decode(pcm, frame, class)
	}
}

func (h *dtxHandler) Conceal(pcm *PCM) {
	h.Miss(pcm, func(n int, pause bool) {
		if pcm != nil {
			h.substitute(pcm, n, pause)
		}
	})
}
