package plan

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"vbs-ms/internal/support/charset"
	"vbs-ms/internal/support/tomltext"
	"vbs-ms/internal/testkit/testenv"
)

const (
	examples = "../../../examples"
	testK    = "000102030405060708090a0b0c0d0e0f"

	// smallFile has four lines.
	smallFile = "[[cell]]\ncarriers = [960]\n[[register]]\nreference = 299\n"
)

func readExample(tb testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join(examples, name))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestFileAsPeopleSaveIt(t *testing.T) {
	text := string(readExample(t, "railway.toml"))
	want, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	swap := func(pairs ...string) []byte { return []byte(strings.NewReplacer(pairs...).Replace(text)) }
	for name, data := range map[string][]byte{
		"a mark":          []byte(charset.ByteOrderMark + text),
		"CR":              swap("\n", "\r"),
		"Notepad":         tomltext.Encoding{Charset: charset.UTF16LE, Mark: charset.ByteOrderMark}.Encode(string(swap("\n", "\r\n"))),
		"a code page":     swap("halt", "arr\xeat"),
		"no-break spaces": swap(" = ", "\u00a0=\u00a0"),
		"no quotes":       swap(`"001010000000001"`, "001010000000001", `"2678"`, "2678", `"0"`, "0", `"west"`, "west"),
		"more quotes":     swap("4711", `"4711"`, "true", `"yes"`),
		"no brackets":     swap("[960]", "960", "[[register]]", "[[ Register ]]", "may_end", "May-End"),
	} {
		if got, err := Parse(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives another network, or an error: %v", name, err)
		}
	}
}

func TestMistakesHaveTheirLine(t *testing.T) {
	folder := t.TempDir()
	for name, data := range map[string][]byte{"short": make([]byte, 15), "zeros": make([]byte, 33), "empty": nil, "a.wav": readExample(t, "emergency.wav")} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const call = smallFile + "[[event]]\ncall = 299\n"
	for _, c := range []struct{ text, want string }{
		{"", "line 1: a network needs a [[cell]]"},
		{"\x00\x00\x00", "not text"},
		{strings.Repeat("#\n", maxBytes), "more than 256 KiB"},
		{"\nversion = 2\nnovelty = 1", "line 2: the file has version 2"},
		{"mcc = 1\n" + smallFile, "line 1: mcc has 3 digits"},
		{strings.Repeat("[[cell]]\n", 17), "line 17: a network has at most 16"},
		{smallFile + "[[cell]]\ncarriers = [962]\nbsic = 64", "line 7: bsic is 64"},
		{smallFile + "[[cell]]\nbsic = 1", "line 5: cell 2 has 0 carriers"},
		{smallFile + "[[cell]]\ncarriers = [\n962,\n70000]", "line 8: carriers is out of range"},
		{smallFile + "[[cell]]\nlevel = -3 dB", "line 6: it is not TOML"},
		{smallFile + "[[cell]]\nlevel = 3 dB", "line 6: level must be a number"},
		{smallFile + "[[msc]]\ntxx = nan", "line 6: txx must be a number"},
		{smallFile + "[[msc]]\nuus_interval = nan", "line 6: uus_interval must be a number"},
		{smallFile + "[[cell]]\nci = 1.5", "line 6: ci must be a whole number"},
		{smallFile + "[cell]", `line 5: "cell" is given twice`},
		{smallFile + "reference = 1", `line 5: "reference" is given twice`},
		{smallFile + "prority = 1", `line 5: "prority" is not a setting here; choose from reference, group,`},
		{smallFile + "group = [1]", "line 5: group cannot be a list"},
		{"sip = 5060\n" + smallFile, "line 1: sip must be a table"},
		{"cell = [\n{carriers = 960},\n{carriers = 960},\n]", "line 3: ARFCN 960 already belongs"},
		{smallFile + testK + " = 1", "line 5: this is not a setting"},
		{smallFile + "anchor = '" + testK + "'", "line 5: no [[msc]] has the name \"(a key?)\""},
		{smallFile + "anchor = '00 01 02 03 04 05 06 07'", "(a key?)"},
		{smallFile + "key = \"" + testK, "line 5: it is not TOML"},
		{smallFile + "[[event]]\nat = 1", "line 5: an event has exactly one"},
		{smallFile + "[[event]]\nlevel = 0", "line 5: say whose level"},
		{smallFile + "[[event]]\ncell = 1\nlevel = 40", "line 7: level is 40"},
		{smallFile + "[[event]]\nreset = 9", "line 6: no [[cell]] has ci = 9"},
		{smallFile + "[[event]]\nfail = 'B'", "line 6: no [[msc]]"},
		{smallFile + "[[event]]\nreset = 1\nat = -1", "line 7: at is -1"},
		{smallFile + "[[event]]\ncall = 1\nseconds = 1", "line 6: no [[register]]"},
		{smallFile + "[[event]]\npage = 001010000000001", `line 6: no [[subscriber]] has imsi = "001010000000001"`},
		{smallFile + "[[event]]\npage = 001010000000001\npriority = 9", "line 7: "},
		{call + "seconds = 1\nnotify = [\"bcch\"]", `line 8: notify is "bcch", but must be "nch" or "pch" or`},
		{call + "seconds = 1\nnotify_after = -1", "line 8: notify_after is -1"},
		{smallFile + "[[event]]\nreset = 1\nnotify = []", "line 5: notify and notify_after belong"},
		{smallFile + "[[event]]\nreorganise = 1", "line 5: reorganise and paging_multiframes"},
		{smallFile + "[[event]]\nreorganise = 1\npaging_multiframes = 10", "line 7: paging_multiframes is 10"},
		{"[[cell]]\ncarriers = 960\nselection.offset = 3", "line 3: offset is 3, but must be from -126 to 126 in steps of 2"},
		{"[[cell]]\ncarriers = 960\nselection.temporary_offset = 80", "line 3: temporary_offset is 80, but must be from 0 to 70"},
		{"[[cell]]\ncarriers = 960\nselection.penalty_time = 640", "line 3: penalty_time is 640, but must be from 20 to 620"},
		{"[[cell]]\ncarriers = 960\nselection = {penalty_time = 0}", "line 3: penalty_time cannot be 0"},
		{"[[cell]]\ncarriers = 960\nselection = {offset = -2, temporary_offset = 10}", "line 3: a cell with a negative offset"},
		{call + "seconds = 1\nrepeat = 2", "line 8: repeat belongs"},
		{call + "speech = \"a.wav\"\nrepeat = -1", "line 8: repeat is -1"},
		{call + "speech = \"a.wav\"\nrepeat = 1000\n[[event]]\ncall = 299\nspeech = \"a.wav\"\nrepeat = 200", "line 11: the timeline's files hold more than an hour"},
		{call + "seconds = 1\npriority = 2", "line 8: priority belongs"},
		{call, "line 5: a call needs speech"},
		{call + "speech = 'none.wav'", "line 7: cannot read"},
		{call + "speech = '.'", "not a regular file"},
		{call + "speech = 'zeros'", "line 7: "},
		{call + "frames = 'short'", "no whole number"},
		{call + "frames = 'zeros'", "frame 1 is no full rate frame"},
		{call + "frames = 'empty'", "holds no speech"},
		{call + "frames = 'a.wav'", "it is a WAV file"},
		{smallFile + "half_rate = true\n[[event]]\ncall = 299\nspeech = 'a.wav'", "line 8: call 299 is at half rate"},
	} {
		path := filepath.Join(folder, "network.toml")
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), testK[:12]) {
			t.Errorf("%.120q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestLimitsOfValues(t *testing.T) {
	for _, c := range [][3]string{
		{"[[cell]]", "bsic = 64", "from 0 to 63"},
		{"[[cell]]", "radio_link_timeout = 6", "from 4 to 64 in steps of 4"},
		{"[[cell]]", "hopping_list = 'long'", `"allocation" or "short-list" or "none"`},
		{"[[cell]]", "vstk_rand = 0x1000000000", "from 0 to 68719476735"},
		{"[[msc]]", "prefix = '500'", "1 to 2 digits"},
		{"[[msc]]", "numbers = 101", "from 0 to 100"},
		{"[[msc]]", "max_calls = -1", "1 or more"},
		{"[[msc]]", "linger = -1", "above 0 and up to 3600 seconds"},
		{"[[msc]]", "page_for = 26", "above 0 and up to 25 seconds"},
		{"[[msc]]", "uus_burst = -1", "above 0 and up to 24 messages"},
		{"[[msc]]", "uus = [0]", "from 1 to 3"},
		{"[[register]]", "may_end = ['bob']", "1 to 15 digits"},
		{"[[register]]", "ring = ['" + testK + "']", "1 to 15 digits"},
		{"[[register]]", "key_number = 16", "from 1 to 15"},
		{"[[subscriber]]", "groups = ['2a']", "1 to 8 digits"},
		{"[[subscriber]]", "uus = [1, 4]", "from 1 to 3"},
		{"[[subscriber]]", "number = '+1'", "1 to 15 digits"},
		{"[acknowledgements]", "number = 'x'", "1 to 15 digits"},
		{"[acknowledgements]", "fail_first = -1", "0 or more"},
	} {
		name, _, _ := strings.Cut(c[1], " ")
		_, err := Parse([]byte(c[0] + "\n" + c[1] + "\n" + smallFile))
		if err == nil || !strings.HasPrefix(err.Error(), "line 2: "+name+" is ") || !strings.HasSuffix(err.Error(), ", but must be "+c[2]) ||
			strings.Contains(err.Error(), testK[:12]) {
			t.Errorf("%s: got %v, want %q", c[1], err, c[2])
		}
	}
}

// Tags are read leniently, so a slip in one would pass unseen.
func TestRangesAreWellFormed(t *testing.T) {
	form := regexp.MustCompile(`^(|-?\d+ (or more|to \d+( in steps of \d+| seconds)?))$`)
	bound := regexp.MustCompile(`^(|\d+ [a-z]+)$`)
	for _, table := range []any{Cell{}, Selection{}, MSC{}, Entry{}, Subscriber{}, Centre{}, Event{}} {
		for f := range reflect.TypeOf(table).Fields() {
			if !form.MatchString(f.Tag.Get("range")) || !form.MatchString(f.Tag.Get("digits")) || !bound.MatchString(f.Tag.Get("upto")) {
				t.Errorf("%T.%s has the tag %s", table, f.Name, f.Tag)
			}
		}
	}
}

func TestSpeechIsCodedAsLibgsmDoes(t *testing.T) {
	n, err := Load(filepath.Join(examples, "one-cell.toml"))
	if err != nil {
		t.Fatal(err)
	}
	const header = 44
	toast := exec.Command(testenv.Program(t, "toast"), "-l", "-c")
	toast.Stdin = bytes.NewReader(readExample(t, "notice.wav")[header:])
	want, err := toast.Output()
	if got := bytes.Join(n.Events[0].Frames, nil); err != nil || len(got) == 0 || !bytes.Equal(got, want) {
		t.Errorf("%d bytes differ from toast's %d (%v)", len(got), len(want), err)
	}
}

func FuzzParse(f *testing.F) {
	// Seeds are short, since the fuzzer shortens each new input at a cost that grows with the square of its length.
	for _, text := range []string{
		"",
		"[[event]]\ncall=299\nseconds=1\nnotify=['nch']",
		"[[event]]\ncell=1\nlevel=-3",
		"[[msc]]\nname='A'\ntxx=2\nuus=[1]",
		"[[cell]]\ncarriers=[1,3]\nselection.offset=2",
		"[[subscriber]]\nimsi=001010000000001\nk=" + testK,
	} {
		f.Add([]byte(smallFile + text))
	}
	f.Add([]byte("cell = [{carriers = 960}]\nsip.listen = ':5060'\n[[sip.phone]]\nnumber = 1"))
	located := regexp.MustCompile(`^(line \d+: |it is not text)`)
	f.Fuzz(func(t *testing.T, data []byte) {
		n, err := Parse(data)
		if err != nil {
			if !located.MatchString(err.Error()) || strings.Contains(err.Error(), testK[:16]) {
				t.Errorf("the error %q", err)
			}
		} else if err := n.Check(); err != nil {
			t.Errorf("the defaults are a mistake: %v", err)
		}
	})
}

func TestZeroNeverBecomesTheDefault(t *testing.T) {
	for table, settings := range map[string]string{
		"":             `version=0 mcc="" mnc=""`,
		"[[cell]]":     `ci=0 lac=0 msc="" nch_blocks=0 access_grant_blocks=0 paging_multiframes=0 radio_link_timeout=0`,
		"[[msc]]":      `prefix="" end_keys="" max_calls=0 txx=0 supervision=0.0 linger=0`,
		"[[register]]": `group="" anchor="" key="" key_number=0 algorithm=0`,
		"[[event]]":    `call=0 cell=0 reset=0 handover=0`,
	} {
		for setting := range strings.FieldsSeq(settings) {
			name, _, _ := strings.Cut(setting, "=")
			_, err := Parse([]byte(table + "\n" + setting + "\n" + smallFile))
			if want := "line 2: " + name + " cannot be "; err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", setting, err, want)
			}
		}
	}
	if _, err := Parse([]byte("[[cell]]\ncarriers = [960]\ntraffic_slots = []")); err == nil || !strings.HasPrefix(err.Error(), "line 3: traffic_slots has 0") {
		t.Errorf("an empty traffic_slots: got %v", err)
	}
}
