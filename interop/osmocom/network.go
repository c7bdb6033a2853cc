package osmocom

import (
	"fmt"
	"net"
	"regexp"
	"strings"
	"testing"
	"time"
)

const patience = 20 * time.Second

// A Network is the running network. Its methods end the test if they fail, so call them
// from the test's goroutine.
type Network struct{ t *testing.T }

// A Console is the address of a program's VTY.
type Console string

// The consoles.
const (
	BTS Console = "127.0.0.1:4241"
	BSC Console = "127.0.0.1:4242"
	MSC Console = "127.0.0.1:4254"
)

// WaitForCell returns when all timeslots are in service, which needs the transceiver.
func (n *Network) WaitForCell() {
	n.t.Helper()
	n.WaitUntil("the cell is up", func() bool {
		return strings.Count(n.Command(BSC, "show timeslot"), "Oper 'Enabled'") == 8
	})
}

// WaitUntil polls condition, and fails the test if it does not hold within 20 s.
func (n *Network) WaitUntil(what string, condition func() bool) {
	n.t.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			n.t.Fatalf("waited %v in vain until %s", patience, what)
		}
	}
}

// StartCall has the network start the broadcast call of Group.
func (n *Network) StartCall() {
	n.t.Helper()
	n.Command(MSC, fmt.Sprint("asci initiate vbc ", Group))
}

// TerminateCall has the network end that call, whoever started it.
func (n *Network) TerminateCall() {
	n.t.Helper()
	n.Command(MSC, fmt.Sprint("asci terminate vbc ", Group))
}

// Calls returns the MSC's list of broadcast calls, as text.
func (n *Network) Calls() string {
	n.t.Helper()
	return n.Command(MSC, "show asci calls")
}

// CallActive reports whether the MSC has a call in state N2.
func (n *Network) CallActive() bool {
	n.t.Helper()
	return strings.Contains(n.Calls(), "(N2)")
}

// Subscribers returns the MSC's list of the subscribers that it knows, as text.
func (n *Network) Subscribers() string {
	n.t.Helper()
	return n.Command(MSC, "show subscriber cache")
}

// Attached reports whether the subscriber has completed a location update, and not detached since.
func (n *Network) Attached(imsi string) bool {
	n.t.Helper()
	answer, err := ask(MSC, "show subscriber imsi "+imsi)
	if err != nil {
		n.t.Fatal(err)
	}
	return attached.MatchString(answer)
}

// ChannelsInUse counts the dedicated and broadcast channels that the BSC has not freed.
func (n *Network) ChannelsInUse() int {
	n.t.Helper()
	return strings.Count(n.Command(BSC, "show lchan summary"), "Lchan")
}

// Command runs commands in a console's privileged mode and returns what the last one printed.
// A complaint fails the test.
func (n *Network) Command(c Console, command ...string) string {
	n.t.Helper()
	answer, err := ask(c, command...)
	if err != nil {
		n.t.Fatalf("%s: %v", command, err)
	}
	if complaint.MatchString(answer) {
		n.t.Fatalf("%s: %s", command, answer)
	}
	return answer
}

var (
	attached  = regexp.MustCompile(`Use count: .*\battached\b`)
	complaint = regexp.MustCompile(`^%`)
	prompt    = regexp.MustCompile(`Osmo[\w()-]+[>#] $`)
)

func ask(c Console, commands ...string) (answer string, err error) {
	conn, err := net.DialTimeout("tcp", string(c), patience)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return "", err
	}
	lines := []string{"", "enable\r"}
	for _, command := range commands {
		lines = append(lines, command+"\r")
	}
	for _, line := range lines {
		if _, err := conn.Write([]byte(line)); err != nil {
			return "", err
		}
		if answer, err = readToPrompt(conn); err != nil {
			return "", err
		}
	}
	_, answer, _ = strings.Cut(answer, "\n") // the command's echo
	return answer, nil
}

func readToPrompt(conn net.Conn) (string, error) {
	var text []byte
	chunk := make([]byte, 4096)
	for !prompt.Match(text) {
		size, err := conn.Read(chunk)
		if err != nil {
			return "", err
		}
		text = append(text, chunk[:size]...)
	}
	return strings.ReplaceAll(string(prompt.ReplaceAll(text, nil)), "\r", ""), nil
}
