package command

import (
	"bufio"
	"errors"
	"io"
	"unicode/utf8"

	"vbs-ms/internal/support/charset"
)

var errNotText = errors.New("it is not text in UTF-8 or UTF-16")

// readLines gives each line to take as soon as its end arrives, until take returns false. An end is LF, CRLF or CR.
// Its memory is bounded: a line that is too long is cut, but stays too long.
func readLines(input io.Reader, take func(line string) bool) error {
	octets := bufio.NewReader(input)
	start, err := octets.Peek(2) // which tell the encoding
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	text := bufio.NewReader(charset.Detect(start).NewDecoder().Reader(octets))
	var line []byte
	for afterCR := false; ; {
		r, _, err := text.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			take(string(line))
			return nil
		case err != nil:
			return err
		case r == 0:
			return errNotText
		case r == '\n' && afterCR:
		case r == '\n' || r == '\r':
			if !take(string(line)) {
				return nil
			}
			line = line[:0]
		case len(line) <= maxLine:
			line = utf8.AppendRune(line, r)
		}
		afterCR = r == '\r'
	}
}
