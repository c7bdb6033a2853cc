package core

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/testkit/l3test"
)

// From ms1, by its IMSI.
const (
	updatingRequest = "05087000f110fffe53080910100000000010"
	serviceRequest  = "05247a03531402080910100000000010"
)

// converse opens a connection with the first of some messages, which are in hexadecimal, and returns the core's MM
// messages. In place of a message, "sres" and "auts" are what a SIM with the right key would answer.
func (b *bench) converse(messages ...string) (downlink [][]byte) {
	b.lastID++
	var challenge mm.Message
	for i, text := range messages {
		message, _ := hex.DecodeString(text)
		if text == "sres" || text == "auts" {
			message = b.answerChallenge(challenge, text == "auts")
		}
		if i == 0 {
			b.Handle(b.clock, bssap.Complete{Connection: b.lastID, Cell: 1, Message: message})
		} else {
			b.Handle(b.clock, bssap.Direct{Connection: b.lastID, Message: message})
		}
		for _, out := range b.Take(nil) {
			if direct, ok := out.(bssap.Direct); ok {
				downlink = append(downlink, direct.Message)
				challenge, _ = mm.Decode(direct.Message)
			}
		}
	}
	return downlink
}

func (b *bench) answerChallenge(request mm.Message, outOfStep bool) []byte {
	challenge := mm.Challenge{RAND: [16]byte(request.RAND), AUTN: request.AUTN}
	if outOfStep {
		challenge.SQN = 1 << 20
	}
	answer := must(testCard("ms1").Subscriber()).Authenticate(challenge)
	if outOfStep {
		return mm.Message{Type: mm.AuthenticationFailure, Cause: answer.Failure, AUTS: answer.AUTS}.Encode()
	}
	return mm.Message{Type: mm.AuthenticationResponse, SRES: answer.RES[:4], RestOfRES: answer.RES[4:]}.Encode()
}

// notServed returns the reason for which a connection was given up, if one was.
func (b *bench) notServed() string {
	if i := slices.IndexFunc(b.events, func(e Event) bool { return e.Name == "MOBILE NOT SERVED" }); i >= 0 {
		return b.events[i].Fields[1].Value.(string)
	}
	return ""
}

func TestNetworksMM(t *testing.T) {
	const (
		byTMSI    = "05087000f11000015305f42bf61a88" // which ms1 is given
		imsi      = "0519080910100000000010"
		wrong     = "051400010203"
		challenge = "AUTHENTICATION REQUEST, "
	)
	var blocks [][]byte
	for name, c := range map[string]struct {
		uplink       []string
		want, reason string
	}{
		"resynchronisation": {[]string{updatingRequest, "auts", "sres", "051b"}, challenge + challenge + "LOCATION UPDATING ACCEPT", ""},
		"only once":         {[]string{updatingRequest, "auts", "051c15220e" + strings.Repeat("00", 14)}, challenge + challenge + "AUTHENTICATION REJECT", "synch failure"},
		"a false AUTS":      {[]string{updatingRequest, "051c15220e" + strings.Repeat("00", 14)}, challenge + "LOCATION UPDATING REJECT", "illegal MS"},
		"another's TMSI":    {[]string{byTMSI, "051c14", imsi, "sres"}, challenge + "IDENTITY REQUEST, " + challenge + "LOCATION UPDATING ACCEPT", ""},
		"impostor":          {[]string{byTMSI, wrong, imsi, wrong}, challenge + "IDENTITY REQUEST, " + challenge + "AUTHENTICATION REJECT", "is wrong"},
		"call":              {[]string{serviceRequest, "sres"}, challenge + "CM SERVICE ACCEPT", ""},
		"second call":       {[]string{serviceRequest, "sres", serviceRequest}, challenge + "CM SERVICE ACCEPT, CM SERVICE REJECT", ""},
		"refused call":      {[]string{"05247a03531402080910100000000090"}, "CM SERVICE REJECT", "unknown in VLR"},
		"withdrawn call":    {[]string{serviceRequest, "053160", "051b", "0523"}, challenge + "MM STATUS", "withdrew"},
	} {
		b := benchWith(t).run("ms1 camps 1")
		var names []string
		for _, message := range b.converse(c.uplink...) {
			names = append(names, mm.Outline(message[1]).Name)
			if len(message) <= 20 {
				blocks = append(blocks, l3test.Block(fmt.Sprintf("0303%02x%x", len(message)<<2|1, message)))
				continue
			}
			blocks = append(blocks, // two I frames
				l3test.Block(fmt.Sprintf("030053%x", message[:20])),
				l3test.Block(fmt.Sprintf("0302%02x%x", (len(message)-20)<<2|1, message[20:])))
		}
		got, reason := strings.Join(names, ", "), b.notServed()
		if got != c.want || !strings.Contains(reason, c.reason) || (reason == "") != (c.reason == "") {
			t.Errorf("%s: got %s (%s), want %s (%s)", name, got, reason, c.want, c.reason)
		}
	}
	missing := []string{
		"Identity Request", "RAND value: ", "AUTN value: ", "Sequence Number: 2", "Authentication Reject",
		"Location Updating Accept", "0x0001 (1)", "TMSI/P-TMSI", "Location Updating Reject", "Illegal MS",
		"CM Service Accept", "CM Service Reject", "not supported", "MM Status",
	}
	for i, p := range l3test.Dissect(t, l3test.FACCH, blocks) {
		missing = p.Lacks(missing...)
		if p["_ws.expert.message"].Text != "" {
			t.Errorf("%x: %s", blocks[i], p)
		}
	}
	if missing != nil {
		t.Errorf("tshark found no %q", missing)
	}
}

func TestNetworkGivesUpOnASilentMobile(t *testing.T) {
	for awaited, c := range map[string]struct {
		cipher string
		uplink []string
	}{
		"identity":     {"0", []string{"05087000f11000015305f4deadbeef"}},
		"response":     {"0", []string{updatingRequest}},
		"ciphering":    {"1", []string{updatingRequest, "sres"}},
		"reallocation": {"0", []string{updatingRequest, "sres"}},
	} {
		b := benchWith(t, "msc A: cipher = "+c.cipher)
		b.converse(c.uplink...)
		b.Tick(11 * time.Second)
		early := b.notServed()
		b.Tick(12 * time.Second)
		if late := b.notServed(); early != "" || late != "the mobile did not answer in time" {
			t.Errorf("%s: got %q, then %q", awaited, early, late)
		}
	}
}

func FuzzNetworksMM(f *testing.F) {
	for _, message := range []string{updatingRequest, serviceRequest, "05190100", "051400010203210404050607", "051c14", "051b", "0523", "05015305f4deadbeef", "053160"} {
		f.Add(must(hex.DecodeString(serviceRequest)), must(hex.DecodeString(message)))
		f.Add(must(hex.DecodeString(message)), must(hex.DecodeString(message)))
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		b := benchWith(t)
		b.Handle(0, bssap.Complete{Connection: 1, Cell: 1, Message: first})
		b.Handle(0, bssap.Direct{Connection: 1, Message: second})
		b.Handle(0, bssap.Direct{Connection: 1, Message: second})
		b.Tick(time.Minute)
		if out := b.Take(nil); slices.Index(out, any(bssap.Clear{Connection: 1})) != len(out)-1 {
			t.Errorf("the release is not the last of %v", out)
		}
	})
}
