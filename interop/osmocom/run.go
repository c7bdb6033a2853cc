// Package osmocom runs Go tests beside a real Osmocom network, each in a network namespace of its own.
// It needs Linux, root and "interop/testnet install"; see docs/osmocom.md.
package osmocom

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"vbs-ms/internal/testkit/testenv"
)

// What interop/templates configures. The network is 001/01.
const (
	Group     = 2678 // the one broadcast group, which is also its call's reference
	GroupCall = 299  // likewise for group calls

	// The subscribers, their numbers, and the MILENAGE keys of all.
	IMSI1   = "001010000000001"
	IMSI2   = "001010000000002"
	IMSI3   = "001010000000003"
	Number1 = "1001"
	Number2 = "1002"
	K       = "000102030405060708090a0b0c0d0e0f"
	OPc     = "101112131415161718191a1b1c1d1e1f"
)

// Air is the source at which handsets find osmo-trx.
const Air = "air://127.0.0.1:4900"

const insideVariable = "VBS_TESTNET_TEST" // names the test that this process runs in the namespace

// Options chooses among the network's configurations.
type Options struct {
	A5           int  // the cipher: 1 or 3, or 0 for none
	CombinedCCCH bool // SDCCH/4 rather than SDCCH/8

	OsmoTRX    bool    // the transceiver is osmo-trx, over an ideal radio that serves Air
	Kilometres float64 // between it and every handset
}

// Run starts a network, runs the test binary again beside it for this one test or subtest, and calls
// body there. What a test does outside body, TestMain included, therefore happens in both processes.
// Unless that is osmo-trx, the body must start the transceiver.
//
// If VBS_TESTNET_LOGS names a folder, each test leaves Osmocom's logs and its capture in a folder
// below it. VBS_TESTNET_LOG_LEVEL may be debug or info.
func Run(t *testing.T, o Options, body func(*Network)) {
	t.Helper()
	if os.Getenv(insideVariable) == t.Name() {
		body(&Network{t})
		return
	}
	testnet, _ := filepath.Abs(filepath.Join("..", "testnet")) // a test runs in its package's folder, which is one of interop's
	if out, err := exec.Command(testnet, "check").CombinedOutput(); err != nil {
		testenv.Missing(t, fmt.Sprintf("no Osmocom network (%v): %s", err, out))
	}
	again := exec.Command(testnet, append(o.arguments(t), testCommand(t)...)...)
	again.Env = append(os.Environ(), insideVariable+"="+t.Name())
	again.WaitDelay = time.Second // a process that the test left behind must not hold the output open
	out, err := again.CombinedOutput()
	switch {
	case err != nil:
		t.Fatalf("beside Osmocom: %v\n%s", err, out)
	case bytes.Contains(out, []byte("--- SKIP: "+t.Name()+" ")):
		t.Skipf("beside Osmocom:\n%s", out)
	case !bytes.Contains(out, []byte("--- PASS: "+t.Name()+" ")):
		t.Fatalf("the test did not run beside Osmocom:\n%s", out)
	}
	t.Logf("beside Osmocom:\n%s", out)
}

func (o Options) arguments(t *testing.T) []string {
	arguments := []string{"run", "--a5", strconv.Itoa(o.A5)}
	if o.CombinedCCCH {
		arguments = append(arguments, "--combined-ccch")
	}
	if o.OsmoTRX {
		arguments = append(arguments, "--osmo-trx", "--distance", fmt.Sprint(o.Kilometres))
	}
	if folder := logFolder(t); folder != "" {
		arguments = append(arguments, "--logs", folder)
	}
	if level := os.Getenv("VBS_TESTNET_LOG_LEVEL"); level != "" {
		arguments = append(arguments, "--log-level", level)
	}
	return append(arguments, "--")
}

func testCommand(t *testing.T) []string {
	levels := strings.Split(regexp.QuoteMeta(t.Name()), "/")
	command := []string{os.Args[0], "-test.v", "-test.run=^" + strings.Join(levels, "$/^") + "$"}
	if deadline, ok := t.Deadline(); ok {
		// The inner test times out first, so that its stacks are shown and the network is stopped.
		command = append(command, fmt.Sprint("-test.timeout=", time.Until(deadline)*9/10))
	}
	return command
}

func logFolder(t *testing.T) string {
	if logs := os.Getenv("VBS_TESTNET_LOGS"); logs != "" {
		return filepath.Join(logs, t.Name())
	}
	return ""
}
