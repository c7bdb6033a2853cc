package command

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
)

const maxScript = 1 << 20

// Stream yields each line's command, or its mistake, as the line arrives. It skips blank lines and comments.
// It ends with the input, or after the error of input that cannot be read or is not text.
func Stream(r io.Reader) iter.Seq2[Command, error] {
	return func(yield func(Command, error) bool) {
		number := 0
		err := readLines(r, func(line string) bool {
			number++
			if len(line) <= maxLine && len(words(line)) == 0 {
				return true
			}
			c, err := Parse(line)
			if err != nil {
				err = fmt.Errorf("line %d: %w", number, err)
			}
			return yield(c, err)
		})
		if err != nil {
			yield(Command{}, err)
		}
	}
}

// ReadScript returns all the commands of a file in the order of their times, or its first mistake.
// A command without a time, or with 0, has that of the one before it.
func ReadScript(r io.Reader) (script []Command, _ error) {
	data, err := io.ReadAll(io.LimitReader(r, maxScript+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxScript {
		return nil, fmt.Errorf("a file of commands has at most %d MiB", maxScript>>20)
	}
	for c, err := range Stream(bytes.NewReader(data)) {
		if err != nil {
			return nil, err
		}
		if c.At == 0 && len(script) > 0 {
			c.At = script[len(script)-1].At
		}
		script = append(script, c)
	}
	slices.SortStableFunc(script, func(a, b Command) int { return cmp.Compare(a.At, b.At) })
	return script, nil
}
