package framing

import (
	"vbs-ms/burst/coding"
	"vbs-ms/internal/speech"
)

// Speech lays in a frame of either codec of a TCH/F.
func (o *Outgoing) Speech(f *speech.Frame) {
	var block coding.Block
	if f.Codec == speech.EnhancedFullRate {
		coding.EncodeEnhanced(&block, (*[31]byte)(f.Bytes()))
	} else {
		coding.EncodeSpeech(&block, &f.Data)
	}
	o.Traffic(&block, false)
}

// DecodeSpeech decodes a block of a TCH/F as f's codec, and sets f.Good.
func DecodeSpeech(d *coding.Decoder, f *speech.Frame, soft *coding.SoftBlock) (v coding.Verdict) {
	if f.Codec == speech.EnhancedFullRate {
		v = d.Enhanced((*[31]byte)(f.Bytes()), soft)
	} else {
		v = d.Speech(&f.Data, soft)
	}
	f.Good = v.Good
	return v
}

// DecodeSpeechList tries list decoding on a block that DecodeSpeech has refused.
func DecodeSpeechList(d *coding.Decoder, f *speech.Frame, soft *coding.SoftBlock) (v coding.Verdict) {
	if f.Codec == speech.EnhancedFullRate {
		v = d.EnhancedList((*[31]byte)(f.Bytes()), soft)
	} else {
		v = d.SpeechList(&f.Data, soft)
	}
	f.Good = v.Good
	return v
}
