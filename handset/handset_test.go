package handset_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"vbs-ms/audio/gsmfr"
	"vbs-ms/bcc"
	"vbs-ms/dsp"
	"vbs-ms/handset"
	"vbs-ms/hw"
	"vbs-ms/internal/air"
	"vbs-ms/internal/testkit/rig"
	"vbs-ms/internal/testkit/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func decode(frames [][]byte) (sound []int16) {
	var decoder gsmfr.Decoder
	var pcm [gsmfr.FrameSamples]int16
	for _, frame := range frames {
		decoder.Decode(&pcm, (*gsmfr.Frame)(frame))
		sound = append(sound, pcm[:]...)
	}
	return sound
}

// A source is an hw.Source over any reader.
type source struct {
	io.Reader
	settings hw.Settings
	notes    []string
}

func (s *source) Close() error          { return nil }
func (s *source) Settings() hw.Settings { return s.settings }

func (s *source) Notes() (notes []string) {
	notes, s.notes = s.notes, nil
	return notes
}

// A recording is what a test network has sent.
type recording struct {
	*rig.Rig
	samples  []byte
	settings hw.Settings
}

func record(t *testing.T, network string) *recording {
	r := &recording{Rig: rig.New(t, network)}
	r.settings = hw.Settings{Format: air.Format, Rate: r.Band.Rate, Centre: r.Band.Centre}
	for r.Network.Now().Seconds() < r.Plan.End()+0.5 {
		r.samples = append(r.samples, r.Step()...)
	}
	return r
}

func (r *recording) source() *source {
	return &source{Reader: bytes.NewReader(r.samples), settings: r.settings}
}

const oneCall = `
register = [{reference = 1200, priority = "B"}]
event = [{at = 2, call = 1200, seconds = 3}]
cell = [{carriers = [960], bsic = 9}]`

// A listener keeps what a handset tells.
type listener struct {
	*handset.Handset
	story string   // a word or two for each event but Speech
	all   []string // every event in full
	sound []int16  // of the good frames
}

func listen(t *testing.T, config handset.Config) *listener {
	l := new(listener)
	config.Handler = func(e handset.Event) {
		l.all = append(l.all, fmt.Sprint(e))
		switch e := e.(type) {
		case *handset.Speech:
			if e.Good {
				l.sound = append(l.sound, e.PCM...)
			}
		case *handset.Cell:
			if told := fmt.Sprintf("cell %d %v %s/%s ci=%d; ", e.ARFCN, e.HasARFCN, e.MCC, e.MNC, e.CI); !strings.Contains(l.story, told) {
				l.story += told
			}
		case *handset.Notification:
			l.story += fmt.Sprintf("notification %d %v; ", e.Call.Reference, e.Priority)
		case *handset.Skip:
			l.story += "skip " + e.Reason + "; "
		case *handset.Join:
			l.story += fmt.Sprintf("join %d %v vgcs=%v; ", e.Call.Reference, e.Priority, e.Call.VGCS)
		case *handset.Leave:
			l.story += fmt.Sprintf("leave %s lost=%d; ", e.Reason, e.LostFrames)
		case *handset.Ignored:
			l.story += "ignored " + e.Command + "; "
		case *handset.Warning:
			l.story += "warning " + e.Text + "; "
		}
	}
	var err error
	l.Handset, err = handset.New(config)
	must(t, err)
	return l
}

// want checks that the story has these parts, in this order.
func (l *listener) want(t *testing.T, parts ...string) {
	t.Helper()
	rest := l.story
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("no %q in its place: %s", part, l.story)
		}
	}
}

func TestACipheredCallIsHeardWholeAcrossAChangeOfCell(t *testing.T) {
	r := record(t, `
register = [{reference = 1200, priority = "0", key = "0123456789abcdef", key_number = 2}]
event = [{at = 1, call = 1200, seconds = 6}, {at = 5, cell = 1, level = -120}]
cell = [{carriers = [960], bsic = 9}, {carriers = [962], bsic = 18, level = -10, first_fn = 7}]`)
	card, path := "version = 1\n"+rig.Groups("200 key_2=0123456789abcdef active=false"), filepath.Join(t.TempDir(), "sim.toml")
	must(t, errors.Join(os.WriteFile(path, []byte(card), 0o600), os.Chmod(path, 0o644)))

	member := listen(t, handset.Config{SIM: path})
	must(t, member.Command("activate 200"))
	must(t, member.Run(t.Context(), r.source()))
	member.want(t, "cell 960 true 001/01 ci=1", "join 1200 0 vgcs=false", "cell 962 true 001/01 ci=2", "leave released lost=0")
	if said := decode(r.Said(1200)); !slices.Equal(member.sound, said) {
		t.Errorf("the %d samples heard differ from the %d said", len(member.sound), len(said))
	}
	if runtime.GOOS != "windows" {
		member.want(t, "open to other users", "cell")
	}
	if after, _ := os.ReadFile(path); string(after) != card {
		t.Errorf("the SIM has become %s", after)
	}

	stranger := listen(t, handset.Config{})
	must(t, stranger.Run(t.Context(), r.source()))
	stranger.want(t, "notification 1200 0", "skip ciphered")
}

func TestTheEventsDoNotDependOnTheWayIn(t *testing.T) {
	r := record(t, oneCall)
	begin := func() *listener {
		l := listen(t, handset.Config{})
		must(t, errors.Join(l.Command("3.5 reselect"), l.Command("3 deselect"), l.Command("1 activate 200")))
		return l
	}
	run := begin()
	must(t, run.Run(t.Context(), r.source()))
	run.want(t, "ignored activate 200", "join 1200 B", "leave deselected", "join", "leave released")
	for _, size := range []int{1001, len(r.samples)} {
		l := begin()
		w, err := l.Writer(r.settings)
		must(t, err)
		for piece := range slices.Chunk(r.samples, size) {
			n, err := w.Write(piece)
			if n != len(piece) || err != nil {
				t.Fatal(n, err)
			}
		}
		must(t, w.Close())
		if !slices.Equal(l.all, run.all) {
			t.Errorf("in pieces of %d: %s", size, l.story)
		}
	}

	other := listen(t, handset.Config{Groups: []bcc.GroupID{"299"}})
	must(t, other.Run(t.Context(), r.source()))
	other.want(t, "skip other-group")
}

func TestCommandsFromTheHandlerAndFromAnotherGoroutine(t *testing.T) {
	var h *handset.Handset
	var reasons []string
	left, given := make(chan struct{}), make(chan error)
	h, err := handset.New(handset.Config{Handler: func(e handset.Event) {
		switch e := e.(type) {
		case *handset.Join:
			if reasons == nil {
				_ = h.Command("deselect") // the reasons tell
			}
		case *handset.Leave:
			reasons = append(reasons, e.Reason)
			if len(reasons) == 1 {
				close(left)
				<-given
			}
		}
	}})
	must(t, err)
	go func() {
		<-left
		given <- h.Command("reselect")
		for h.Command("join 7") == nil { // until the end, for the race detector
			time.Sleep(time.Millisecond)
		}
		close(given)
	}()
	must(t, h.Run(t.Context(), record(t, oneCall).source()))
	if !slices.Equal(reasons, []string{"deselected", "released"}) {
		t.Fatal(reasons)
	}
	<-given
}

// A radio is a source that the handset tries to tune.
type radio struct{ *source }

func (radio) Tune(hz float64) error { return fmt.Errorf("cannot tune to %.1f MHz", hz/1e6) }

func TestNothingIsAllocatedForAFrame(t *testing.T) {
	r := record(t, strings.Replace(oneCall, "seconds = 3", "seconds = 6", 1))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // as testing.AllocsPerRun does
	const first, last = 50, 200
	for _, way := range []string{"Run", "Writer"} {
		var frames int
		var before, after runtime.MemStats
		h, err := handset.New(handset.Config{Handler: func(e handset.Event) {
			if speech, ok := e.(*handset.Speech); ok && speech.Good {
				frames++
				switch frames {
				case first:
					runtime.ReadMemStats(&before)
				case last:
					runtime.ReadMemStats(&after)
				}
			}
		}})
		must(t, err)
		if way == "Run" {
			must(t, h.Run(t.Context(), radio{r.source()}))
		} else {
			w, err := h.Writer(r.settings)
			must(t, err)
			_, err = w.Write(r.samples)
			must(t, errors.Join(err, w.Close()))
		}
		const byRuntime = 3 // Go fills its caches of type assertions at random moments
		if frames < last || after.Mallocs-before.Mallocs > byRuntime {
			t.Errorf("%s: %d frames; the allocations rose from %d to %d", way, frames, before.Mallocs, after.Mallocs)
		}
	}
}

var plain = hw.Settings{Format: dsp.CU8, Rate: 1e6}

func TestRunLeavesABlockedReadBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // which fails if a goroutine stays
		silent, writer := io.Pipe()
		defer writer.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		l := listen(t, handset.Config{})
		if err := l.Run(ctx, &source{silent, plain, []string{"a note"}}); !errors.Is(err, context.DeadlineExceeded) {
			t.Error(err)
		}
		l.want(t, "warning a note")
	})
}

func TestAPanicInTheHandlerReachesTheCallerOfRun(t *testing.T) {
	h, err := handset.New(handset.Config{Handler: func(handset.Event) { panic("the handler's own") }})
	must(t, err)
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "the handler's own") {
			t.Error(cause)
		}
	}()
	t.Error(h.Run(t.Context(), &source{strings.NewReader(""), plain, []string{"a note"}}))
}

func TestErrorsNameTheCause(t *testing.T) {
	wantError := func(err, is error, text string) {
		t.Helper()
		if err == nil || is != nil && !errors.Is(err, is) || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %v with %q", err, is, text)
		}
	}
	_, err := handset.New(handset.Config{Groups: []bcc.GroupID{"200", "x"}})
	wantError(err, nil, "Groups[1]")
	_, err = handset.New(handset.Config{SIM: "absent.toml"})
	wantError(err, os.ErrNotExist, "absent.toml")

	h, err := handset.New(handset.Config{})
	must(t, err)
	for text, settings := range map[string]hw.Settings{
		"no sample format": {Rate: 1e6},
		"such as dsp.CU8":  {Format: dsp.CF64 + 1, Rate: 1e6},
		"out of range":     {Format: dsp.CU8},
		"NaN Hz":           {Format: dsp.CU8, Rate: 1e6, Centre: math.NaN()},
	} {
		_, err = h.Writer(settings)
		wantError(err, nil, text)
		wantError(h.Run(t.Context(), &source{settings: settings}), nil, text)
	}
	wantError(h.Run(t.Context(), nil), nil, "nil")
	wantError(h.Command("leave"), nil, `"leave" is not a command`)

	w, err := h.Writer(plain)
	must(t, err)
	wantError(h.Run(t.Context(), &source{settings: plain}), nil, "one stream")
	_, err = w.Write(make([]byte, 400_000))
	must(t, err)
	wantError(w.Close(), handset.ErrNoCell, "0.20 s of samples, read as cu8 at 1 MS/s")
	_, err = w.Write([]byte{0})
	wantError(err, handset.ErrClosed, "")
	wantError(w.Close(), handset.ErrClosed, "")
	wantError(h.Command("join"), handset.ErrClosed, "")

	broken := errors.New("unplugged")
	wantError(listen(t, handset.Config{}).Run(t.Context(), &source{Reader: iotest.ErrReader(broken), settings: plain}), broken, "")
}

func TestARadioIsRetunedForACallOutsideItsBand(t *testing.T) {
	settings := hw.Settings{Format: dsp.CS8, Rate: 500e3, Centre: 923.7e6}
	samples := testenv.Airgen(t, "second-carrier", "-format", "cs8", "-rate", "500e3", "-freq", "923.7e6", "-seconds", "5")
	l := listen(t, handset.Config{})
	must(t, l.Run(t.Context(), radio{&source{Reader: bytes.NewReader(samples), settings: settings}}))
	l.want(t, "warning cannot tune to 9", "skip out-of-band")
}
