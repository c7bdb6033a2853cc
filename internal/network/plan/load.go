package plan

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"

	"vbs-ms/internal/support/safefile"
	"vbs-ms/internal/support/tomltext"
)

const (
	version  = 1
	maxBytes = 256 << 10
)

// Load reads a network file and the speech that it names.
func Load(path string) (*Network, error) {
	data, err := safefile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	n, err := parse(data, func(n *Network) error { return n.readSpeech(filepath.Dir(path)) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return n, nil
}

// Parse reads the contents of a network file, and checks them. It opens no file, so its calls are silent.
func Parse(data []byte) (*Network, error) { return parse(data, func(*Network) error { return nil }) }

func parse(data []byte, finish func(*Network) error) (*Network, error) {
	n := new(Network)
	document, err := tomltext.Read(data, "vbs-net", n)
	if err == nil {
		err = n.Check()
	}
	if err == nil {
		err = finish(n)
	}
	if m, ok := errors.AsType[*valueError](err); ok {
		err = document.ErrorAt(m.Path, m.Text)
	}
	if err != nil {
		return nil, errors.New(keyPattern.ReplaceAllString(err.Error(), "(a key?)"))
	}
	return n, nil
}

// keyPattern finds what a message must not repeat, wherever in the file it was put. An IMSI is shorter.
var keyPattern = regexp.MustCompile(`(?i)[0-9a-f]{16,}|(?:[0-9a-f]{2,}[ :_-]){3,}[0-9a-f]{4,}|(?:[0-9a-f]{2}[ :_-]){7,}[0-9a-f]{2}`)
