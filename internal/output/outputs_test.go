package output

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"vbs-ms/audio"
	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/spool"
)

func begin(t *testing.T, options Options, stdout, stderr io.Writer) *Outputs {
	t.Helper()
	options.Program, options.Readable = "p", Text
	o, err := Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(o.Connect(stdout, stderr), o.Begin()); err != nil {
		t.Fatal(err)
	}
	return o
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func (f writerFunc) WriteAt(p []byte, _ int64) (int, error) { return f(p) }

func TestAFailedOutputIsToldOnceAndStopsOnlyAFile(t *testing.T) {
	for _, c := range []struct {
		live, stops bool
		cause       error
		want        string
	}{
		{true, false, spool.ErrFull, "p: standard output: the output does not keep up; going on without it\n"},
		{true, false, syscall.ENOSPC, "p: standard output: " + syscall.ENOSPC.Error() + "; lines are lost until there is room\n"},
		{false, true, io.ErrShortWrite, "p: standard output: short write\n"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var stderr strings.Builder
			o := begin(t, Options{Live: c.live, JSON: true}, writerFunc(func([]byte) (int, error) { return 0, c.cause }), &stderr)
			for range 3 {
				o.Write(&event.Tune{})
				synctest.Wait()
			}
			if stopped, err := o.Stopped(), o.Close(); stopped != c.stops || !errors.Is(err, cli.ErrTold) || stderr.String() != c.want {
				t.Errorf("%+v: stopped %v, %v, %q", c, stopped, err, &stderr)
			}
		})
	}
}

func TestOnlyPeopleAreToldOfFollowing(t *testing.T) {
	skip := &event.Skip{Call: event.Call{Reference: 7}, Reason: event.OutOfBand, ARFCNs: []burst.ARFCN{975}}
	followed := *skip
	followed.Followed = true
	printed := func(json bool, e event.Event) string {
		var stdout bytes.Buffer
		o := begin(t, Options{JSON: json}, &stdout, io.Discard)
		defer o.Close()
		o.Write(e)
		return stdout.String()
	}
	if got := printed(false, &followed); !strings.Contains(got, "retuning 7 is on ARFCN 975") {
		t.Errorf("text: %q", got)
	}
	if got, want := printed(true, &followed), printed(true, skip); got != want || !strings.Contains(got, `"skip"`) {
		t.Errorf("JSON: %q, want %q", got, want)
	}
}

func TestTheEndOfACallDoesNotWaitForTheDisk(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		file, err := os.Create(filepath.Join(t.TempDir(), "call.wav"))
		if err != nil {
			t.Fatal(err)
		}
		queue := spool.New(writerFunc(func(p []byte) (int, error) {
			time.Sleep(10 * time.Second)
			return len(p), nil
		}), spoolBytes)
		sound, err := audio.NewWAVWriter(queue)
		if err != nil {
			t.Fatal(err)
		}
		w, start, saved := newWAVFiles(nil, true), time.Now(), false
		w.saved, w.failed = func(*event.Saved) { saved = true }, func(err error) { t.Error(err) }
		w.open[event.Subject{}] = &callFile{file: file, queue: queue, sound: sound}
		w.take(&event.Leave{})
		if time.Since(start) > 0 {
			t.Errorf("took %v", time.Since(start))
		}
		time.Sleep(time.Minute)
		w.close(event.Stamp{})
		if !saved {
			t.Error("it was not saved")
		}
	})
}
