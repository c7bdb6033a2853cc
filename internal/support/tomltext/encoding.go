// Package tomltext reads TOML as people type it and as editors save it, for files that hold keys:
// its errors quote no value but one that is beyond the limits of its field.
package tomltext

import (
	"errors"
	"strings"

	"golang.org/x/text/encoding"

	"vbs-ms/internal/support/charset"
)

// An Encoding is the way that an editor saved the file, and that it is saved in again.
type Encoding struct {
	Charset encoding.Encoding
	Mark    string // the byte order mark, if there is one
}

// Decode returns the text of a file.
func Decode(data []byte) (string, Encoding, error) {
	e := Encoding{Charset: charset.Detect(data)}
	text, err := e.Charset.NewDecoder().String(string(data))
	if err != nil || strings.ContainsRune(text, 0) || e.Charset != charset.Bytes && len(data)%2 != 0 {
		return "", e, errors.New("it is not text in UTF-8 or UTF-16")
	}
	body := strings.TrimLeft(text, charset.ByteOrderMark)
	e.Mark = text[:len(text)-len(body)]
	return body, e, nil
}

// Encode returns the file for a text.
func (e Encoding) Encode(text string) []byte {
	data, _ := e.Charset.NewEncoder().Bytes([]byte(e.Mark + text)) // each of the charsets has every character
	return data
}
