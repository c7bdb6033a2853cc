package command

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/support/charset"
	"vbs-ms/internal/support/tomltext"
)

const (
	maxLine    = 1000 // octets of UTF-8
	maxSeconds = 1_000_000
)

var errLongLine = fmt.Errorf("a line has at most %d bytes", maxLine)

// A rule is how the commands of some verbs are written.
type rule struct {
	verbs   []Verb
	operand string // as the usage has it: empty if there is none, and in brackets if it may be left out
	form    string // for errors, which never quote the operand
	read    func(into *Command, word string) (ok bool)
}

var grammar = []rule{
	{[]Verb{Join, Deselect, Reselect}, "[REFERENCE]", "a call's reference, from 1 to 99999999", readReference},
	{[]Verb{Activate, Deactivate, Call, GroupCall}, "GROUP", "a group ID of 1 to 8 digits", readGroup},
	{verbs: []Verb{Talk, Over}},
	{[]Verb{Dial}, "NUMBER", "a telephone number of digits, * and #, with or without a + before them", readNumber},
	{verbs: []Verb{Answer, Hangup}},
	{verbs: []Verb{Send}, operand: "DATA"}, // the rest of the line, which parseLine reads
}

func readReference(c *Command, word string) bool {
	n, err := strconv.ParseUint(word, 10, 32)
	c.Reference = uint32(n)
	return err == nil && n >= 1 && n <= 99_999_999
}

func readGroup(c *Command, word string) bool {
	var err error
	c.Group, err = bcc.ParseGroupID(word)
	return err == nil
}

func readNumber(c *Command, word string) bool {
	c.Number = word
	_, err := cc.ParseNumber(word)
	return err == nil
}

// Usage lists the verbs with their operands.
func Usage() string {
	var forms []string
	for _, r := range grammar {
		for _, verb := range r.verbs {
			forms = append(forms, strings.TrimSpace(string(verb)+" "+r.operand))
		}
	}
	return strings.Join(forms, ", ")
}

// Parse reads a line of the form "[SECONDS] VERB [OPERAND] [# comment]". A line without a verb is an error.
// DATA is all the rest of its line, as ParseData reads it.
func Parse(line string) (Command, error) {
	if len(line) > maxLine {
		return Command{}, errLongLine
	}
	c, err := parseLine(line)
	if err != nil {
		return Command{}, fmt.Errorf("%w\n  Write [SECONDS] and then one of: %s", err, Usage())
	}
	return c, nil
}

// words returns the words of a line up to the first that begins with #.
func words(line string) []string {
	all := strings.Fields(strings.TrimLeft(line, charset.ByteOrderMark))
	if i := slices.IndexFunc(all, func(word string) bool { return word[0] == '#' }); i >= 0 {
		return all[:i]
	}
	return all
}

func parseLine(line string) (c Command, err error) {
	words := words(line)
	if len(words) > 0 && strings.ContainsAny(words[0][:1], "0123456789.+-") {
		if c.At, err = parseTime(words[0]); err != nil {
			return c, err
		}
		words = words[1:]
	}
	if len(words) == 0 {
		return c, errors.New("there is no command")
	}
	c.Verb = Verb(strings.ToLower(words[0]))
	i := slices.IndexFunc(grammar, func(r rule) bool { return slices.Contains(r.verbs, c.Verb) })
	if i < 0 {
		return c, fmt.Errorf("%s is not a command", tomltext.Mention(words[0]))
	}
	switch r := grammar[i]; {
	case c.Verb == Send:
		_, rest, _ := strings.Cut(line, words[0])
		d, err := ParseData(strings.TrimLeftFunc(strings.TrimRight(rest, "\r\n"), unicode.IsSpace), cc.MaxUserData)
		c.Data = &d
		return c, err
	case len(words) == 1 && (r.operand == "" || r.operand[0] == '['):
	case r.read == nil:
		return c, fmt.Errorf("%s takes no word", c.Verb)
	case len(words) != 2 || !r.read(&c, words[1]):
		return c, fmt.Errorf("%s takes one word: %s", c.Verb, r.form)
	}
	return c, nil
}

var timePattern = regexp.MustCompile(`^(\d*\.?\d*)[sS]?$`)

func parseTime(word string) (time.Duration, error) {
	if match := timePattern.FindStringSubmatch(word); match != nil {
		if at, err := time.ParseDuration(match[1] + "s"); err == nil && at <= maxSeconds*time.Second {
			return at, nil
		}
	}
	return 0, fmt.Errorf("a time is from 0 to %d seconds, written as 4.5 and followed by a space", maxSeconds)
}

// String returns the line that Parse reads as c.
func (c Command) String() string {
	line := string(c.Verb)
	if c.At != 0 {
		seconds := fmt.Sprintf("%d.%09d", c.At/time.Second, c.At%time.Second)
		line = strings.TrimSuffix(strings.TrimRight(seconds, "0"), ".") + " " + line
	}
	switch {
	case c.Data != nil:
		return line + " " + c.Data.String()
	case c.Reference != 0:
		return fmt.Sprint(line, " ", c.Reference)
	}
	return strings.TrimSpace(line + " " + string(c.Group) + c.Number)
}
