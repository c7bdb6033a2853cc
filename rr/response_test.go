package rr

import (
	"testing"

	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/testkit/l3test"
	"vbs-ms/lapdm"
)

const responded = `
		respond  13452678
		requests 1
		ccch     2d063f 00 51e3c0 #1 03 00` + onSDCCH + `
		ms->     0626 03531782 05f4deadbeef 19a8b0cd30
		=>       established
		ms->     ` + classmarkChange900

// TS 44.018 clause 3.3.3.4.
var responses = map[string]string{
	"notification response": responded + `
		->ms     060d 00 74030ae3c0 83
		ms->     DISC
		=>       ended normal event, to TCH/FS.0 slot 2 tsc 7 on 960 key 3`,
	"notification response to a call that is over": responded + `
		->ms     060d 41
		ms->     DISC
		=>       ended call already cleared`,
	"notification response in a full cell": `
		respond  299
		requests 1
		ccch     4d063a 00 #1 0a #1 0a #1 0a #1 0a
		=>       ended rejected
		respond  299
		=>       rr: the cell has no free channel, and asks to wait`,
	"notification response to a reference that is none": `
		respond  134217728
		=>       rr: the call reference is 134217728, and must be from 0 to 134217727`,
}

func TestRespondRefusesAKeyNumberThatIsNone(t *testing.T) {
	_, err := idleIn(si3).Respond(0, testConfig(), Call{Key: 16})
	if want := "rr: the key number is 16, and must be from 0 to 15"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestTsharkReadsTheNotificationResponse(t *testing.T) {
	call := Call{CallID: CallID{13452678, VGCS}, Priority: PriorityB, Acknowledge: true, Key: 9}
	var blocks [][]byte
	for _, hasTMSI := range []bool{true, false} {
		config := testConfig()
		config.HasTMSI = hasTMSI
		c, err := idleIn(si3).Respond(0, config, call)
		if err != nil {
			t.Fatal(err)
		}
		var m rrcode.Response
		kind, r := rrcode.Open(lapdm.Message{Data: c.initial})
		m.Code(&r, kind)
		got, _ := callOf(&rrcode.GroupCall{CallReference: m.Call}, nil)
		agree(t, c.initial, "call", got, call)
		// tshark names the message but leaves its elements, of which a paging response has the first two.
		blocks = appendFrame(t, blocks, c.initial)
		blocks = appendFrame(t, blocks, append(compose(rrcode.PagingResponse, 0), c.initial[2:len(c.initial)-5]...))
	}
	want := [][]string{
		{"Notification/Response"}, {"VBS capability and notifications wanted", "0xdeadbeef"},
		{"Notification/Response"}, {"VBS capability and notifications wanted", testConfig().IMSI},
	}
	for i, p := range l3test.Dissect(t, l3test.FACCH, blocks) {
		checkWellFormed(t, blocks[i], p)
		if p.Lacks(want[i]...) != nil {
			t.Errorf("no %q in\n%s", p.Lacks(want[i]...), p)
		}
	}
}
