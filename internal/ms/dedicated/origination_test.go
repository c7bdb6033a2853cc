package dedicated

import (
	"bytes"
	"testing"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/cells"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/testkit/l1test"
)

// A network that has restarted refuses the TMSI, and gives another when the handset registers (TS 24.008 clause 4.5.1.1).
func TestImmediateSetupIsRepeatedWithTheNewIdentity(t *testing.T) {
	area := mm.LAI{MCC: "001", MNC: "01", LAC: 1}
	mobility, err := mm.New(mm.Config{
		IMSI: "001010000000001", IMEISV: "0000000000000000", Authenticate: func(mm.Challenge) mm.Answer { return mm.Answer{} },
		Stored: mm.Stored{Status: mm.Updated, LAI: area, HasTMSI: true, TMSI: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	s := &subscriber{outbox: &outbox{out: emit.New(&l1test.Receiver{}, func(event.Event) {})}, mm: mobility, cell: &cells.Cell{}}
	o := newOrigination(s, &Order{Request: bcc.Request{Group: "299", Immediate: true}})

	// initial returns the first message of the connection that MM has asked for.
	initial := func() (message []byte) {
		for ; len(s.primitives) > 0; s.primitives = s.primitives[1:] {
			switch e := s.primitives[0].(type) {
			case bcc.Event:
				o.obeyBCC(&e)
			case mm.Event:
				if e.Kind == mm.DoEstablish {
					message = e.Message
				}
			}
		}
		return message
	}
	answer := func(message ...byte) {
		s.fromMM(mobility.Released(mobility.Receive(mobility.Established(nil, 0), 0, message), 0))
	}
	wantSetup := func(tmsi uint32) {
		t.Helper()
		m, err := bcc.Decode(initial())
		if err != nil || m.Type != bcc.ImmediateSetup || m.Reference != 299 || !bytes.Equal(m.Station.Identity, bcc.TMSI(tmsi)) {
			t.Fatalf("got %v and %v, want an IMMEDIATE SETUP with TMSI %d", m, err, tmsi)
		}
	}

	mobility.CellAvailable(nil, 0, mm.Cell{LAI: area})
	o.setUp()
	wantSetup(1)
	answer(0x05, 0x22, 4) // CM SERVICE REJECT: IMSI unknown in VLR
	initial()
	answer(0x05, 0x02, 0x00, 0xf1, 0x10, 0, 1, 0x17, 5, 0xf4, 0, 0, 0, 2) // LOCATION UPDATING ACCEPT
	wantSetup(2)
}
