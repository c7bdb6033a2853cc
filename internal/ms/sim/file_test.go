package sim

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/support/charset"
	"vbs-ms/internal/support/tomltext"

	"vbs-ms/rr"
)

const edited = `# The depot's handset
version = 1
imsi = "001010000000002"  # from the HLR
k = "` + testK + `"
op = "` + testOPc + `"
bcc_release = 96

# Shunting
[[group]]
id = "2678"
active = false # by day
originate = true

[[group]]
id = "299"
active = true
originate = false

[state]
imsi = "001010000000002"
status = "updated"
lai = "001/01/23"
tmsi = "0000beef"
cksn = 3
kc = "fedc000000000001"
sqn = 96
`

func TestEditsKeepTheText(t *testing.T) {
	for _, newline := range []string{"\n", "\r\n", "\r"} {
		for _, e := range []tomltext.Encoding{{Charset: charset.Bytes}, {Charset: charset.Bytes, Mark: charset.ByteOrderMark}, {Charset: charset.UTF16LE, Mark: charset.ByteOrderMark}} {
			saved := func(text string) []byte { return e.Encode(strings.ReplaceAll(text, "\n", newline)) }
			got := must(edit(saved(sample), func(c *Card) error {
				err := errors.Join(c.Set("imsi", "001010000000002"), c.Set("op", testOPc), c.Set("bcc-release", "96"))
				c.Groups, c.State = []Group{{ID: "2678", Originate: true}, {ID: "299", Active: true}}, testState
				return err
			}))
			if !bytes.Equal(got, saved(edited)) {
				t.Fatalf("%q %v:\n%s", newline, e, got)
			}
		}
	}
	if err := toml.Unmarshal([]byte(edited), new(any)); err != nil {
		t.Error(err)
	}
}

func TestUndoingRestoresTheText(t *testing.T) {
	data := must(edit([]byte(sample), func(c *Card) error { c.State = testState; return nil }))
	data = must(edit(data, func(c *Card) error { return c.Add(Group{ID: "1"}) }))
	data = must(edit(data, func(c *Card) error { c.Groups, c.State = c.Groups[:2], mm.Stored{}; return nil }))
	if string(data) != sample {
		t.Errorf("%s", data)
	}
}

func TestCommentsOutliveWhatTheyFollow(t *testing.T) {
	data := must(edit([]byte(sample), func(c *Card) error { c.Groups = nil; return c.Set("imsi", "") }))
	if got := strings.Count(string(data), "#"); got != 4 {
		t.Errorf("%s", data)
	}
}

func sampleFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "my.sim")
	if err := Create(path, must(parse(sample))); err != nil {
		t.Fatal(err)
	}
	return path
}

func reload(t *testing.T, path string) *Card {
	t.Helper()
	card, warning, err := Load(path)
	if err != nil || warning != "" {
		t.Fatal(err, warning)
	}
	return card
}

func adding(id int) func(*Card) error {
	return func(c *Card) error { return c.Add(Group{ID: bcc.GroupID(fmt.Sprint(id))}) }
}

func TestCreateNeverReplaces(t *testing.T) {
	path := sampleFile(t)
	if err := Create(path, New()); err == nil || dump(reload(t, path)) != dump(must(parse(sample))) {
		t.Error(err, dump(reload(t, path)))
	}
}

func TestPrivacyAndSymlinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no modes")
	}
	path, link := sampleFile(t), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.Chmod(path, 0o644), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	if _, warning, _ := Load(link); !strings.Contains(warning, "chmod 600") {
		t.Errorf("warning %q", warning)
	}
	if err := Update(link, adding(1)); err != nil || reload(t, path).Group("1", rr.VBS) == nil || must(os.Readlink(link)) != path {
		t.Error(err)
	}
}

func TestSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	full := sample + strings.Repeat("#", maxSize-len(sample))
	tooLarge := func(err error) bool { return err != nil && strings.Contains(err.Error(), " 64 KiB") }
	for _, text := range []string{full, full + "#"} {
		if err := os.WriteFile(path, []byte(text), ownerOnly); err != nil {
			t.Fatal(err)
		}
		if _, _, err := Load(path); tooLarge(err) != (text != full) {
			t.Errorf("%d octets: %v", len(text), err)
		}
		if err := Update(path, adding(1)); !tooLarge(err) {
			t.Errorf("growing %d octets: %v", len(text), err)
		}
	}
}

func TestSavingAtOnceLosesNothing(t *testing.T) {
	path := sampleFile(t)
	var writers sync.WaitGroup
	for id := range 16 {
		writers.Go(func() {
			if err := Update(path, adding(id)); err != nil {
				t.Error(err)
			}
			if _, _, err := Load(path); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if groups, files := reload(t, path).Groups, must(os.ReadDir(filepath.Dir(path))); len(groups) != 18 || len(files) != 1 {
		t.Error(groups, files)
	}
}

func TestALockThatNobodyHoldsIsTaken(t *testing.T) {
	path := sampleFile(t)
	if err := errors.Join(os.WriteFile(path+".lock", nil, ownerOnly), Update(path, adding(1))); err != nil {
		t.Error(err)
	}
}

func TestKeeper(t *testing.T) {
	for name, test := range map[string]struct {
		meanwhile func(path string) error
		want      mm.Stored
		warning   string
	}{
		"edited":    {func(path string) error { return Update(path, adding(1)) }, testState, ""},
		"read-only": {func(path string) error { return os.Chmod(path, 0o400) }, mm.Stored{}, "read-only"},
		"another subscriber": {func(path string) error {
			return Update(path, func(c *Card) error { return c.Set("k", testOPc) })
		}, mm.Stored{}, "another subscriber"},
	} {
		path, warnings := sampleFile(t), ""
		keeper := Keep(path, reload(t, path), func(err error) { warnings += err.Error() + "\n" })
		if err := test.meanwhile(path); err != nil {
			t.Fatal(err)
		}
		groups := len(reload(t, path).Groups)
		for sqn := range uint64(100) {
			keeper.Store(mm.Stored{SQN: sqn + 1})
		}
		keeper.Store(testState)
		keeper.Close()
		card := reload(t, path)
		if card.State != test.want || len(card.Groups) != groups ||
			!strings.Contains(warnings, test.warning) || strings.Count(warnings, "\n") != min(len(test.warning), 1) {
			t.Errorf("%s: %+v, %q", name, card, warnings)
		}
	}
}
