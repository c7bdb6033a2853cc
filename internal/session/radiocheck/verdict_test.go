package radiocheck

import (
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vbs-ms/hw"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/session"
)

func TestEachFaultHasItsVerdictAndCure(t *testing.T) {
	for want, spoil := range map[string]func(*findings){
		"":                              func(f *findings) { f.impairments = []event.Impairment{{Kind: frontend.Spur, Hz: 922.4e6}} },
		"stream failed: start again":    func(f *findings) { f.failure = errors.New("start again") },
		"stream failed: gone":           func(f *findings) { f.notes = []string{"gone; trying again until it is back"} },
		"stream failed: use a lower":    func(f *findings) { f.delivered = 0.5 },
		"lost samples failed: the":      func(f *findings) { f.notes = []string{"the device overflowed and lost samples"} },
		"lost samples failed: use":      func(f *findings) { f.impairments = []event.Impairment{{Kind: frontend.SamplesLost}} },
		"level warning: 9% of":          func(f *findings) { f.notes = []string{"9% of the samples are clipping"} },
		"spurs warning: the handset":    func(f *findings) { f.impairments = []event.Impairment{{Kind: frontend.Spur, Hz: 922.25e6}} },
		"crystal warning: give --ppm 7": func(f *findings) { f.ppm, f.cells[0].PPM = 50, new(-43.0) },
		"cells failed: check":           func(f *findings) { f.cells = nil },
		"crystal warning: give --ppm 0": func(f *findings) { f.ppm, f.cells[0].PPM = 30, new(-30.2) },
		"note warning: ":                func(f *findings) { f.notes = []string{"anything else"} },
	} {
		f := findings{delivered: 1, cells: []event.Found{{Hz: 922.2e6}}, notes: []string{"the gain is now 40.2 dB"}}
		spoil(&f)
		var got []string
		for _, v := range f.judge() {
			if v.Result == Warning || v.Result == Failed {
				got = append(got, fmt.Sprintf("%s %s: %s", v.Test, v.Result, v.Cure))
			}
		}
		if len(got) != min(len(want), 1) || !strings.HasPrefix(strings.Join(got, ""), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheLibraryIsBlamedOnlyForItsOwnFaults(t *testing.T) {
	t.Setenv("VBS_LIBRTLSDR", filepath.Join(t.TempDir(), "absent.so"))
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	go func() {
		if client, err := server.Accept(); err == nil {
			client.Close()
		}
	}()
	for name, want := range map[string]string{"rtlsdr": "library", "rtl_tcp://" + server.Addr().String(): "radio"} {
		verdicts, err := Run(t.Context(), name, session.Source{})
		i := slices.IndexFunc(verdicts, func(v Verdict) bool { return v.Result == Failed })
		if err != nil || i < 0 || verdicts[i].Test != want {
			t.Errorf("%s: %+v, %v", name, verdicts, err)
		}
	}
}

func TestASearchWithoutACellSaysWhereItWas(t *testing.T) {
	f := findings{settings: hw.Settings{Rate: 1e6}}
	for _, centre := range []float64{920.4e6, 921.2e6, 922e6, 869.4e6} {
		f.search(centre)
	}
	if got, want := f.judgeCells().Seen, "none in 920.0 to 922.4 MHz, 869.0 to 869.8 MHz"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
