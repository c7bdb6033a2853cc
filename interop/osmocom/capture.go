package osmocom

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"vbs-ms/internal/testkit/testenv"
)

// The BTS holds GSMTAP's port itself, so a raw socket takes copies. Nothing else is sent to this address.
const gsmtapHost = "127.0.0.4"

const snapLength = 2048

// A Capture records the layer 2 frames that the BTS sends and receives, deciphered, as GSMTAP.
type Capture struct {
	t    *testing.T
	path string
	stop func()
}

// Capture starts a capture, which runs until it is first read or the test ends.
func (n *Network) Capture() *Capture {
	t := n.t
	t.Helper()
	folder := logFolder(t)
	if folder == "" {
		folder = t.TempDir()
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	conn, err := net.ListenIP("ip4:udp", &net.IPAddr{IP: net.ParseIP(gsmtapHost)})
	if err != nil {
		t.Fatal(err)
	}
	var pcap bytes.Buffer
	done := make(chan error, 1)
	go func() { done <- record(&pcap, conn) }()

	c := &Capture{t: t, path: filepath.Join(folder, "bts.pcap")}
	c.stop = sync.OnceFunc(func() {
		defer conn.Close()
		// Not Close: what waits in the socket belongs to the capture.
		err := conn.SetReadDeadline(time.Now().Add(100 * time.Millisecond))
		err = errors.Join(err, <-done, os.WriteFile(c.path, pcap.Bytes(), 0o644))
		if err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(c.stop)
	return c
}

func record(pcap io.Writer, conn net.Conn) error {
	writer := pcapgo.NewWriter(pcap)
	err := writer.WriteFileHeader(snapLength, layers.LinkTypeRaw)
	packet := make([]byte, snapLength)
	for err == nil {
		var size int
		if size, err = conn.Read(packet); err == nil { // Read, unlike ReadFrom, keeps the IP header
			info := gopacket.CaptureInfo{Timestamp: time.Now(), CaptureLength: size, Length: size}
			err = writer.WritePacket(info, packet[:size])
		}
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	return err
}

// Find ends the capture and returns tshark's summary of each packet that passes a display filter,
// such as "gsmtap.uplink == 1" or "_ws.malformed".
func (c *Capture) Find(filter string) []string {
	c.t.Helper()
	c.stop()
	var complaints bytes.Buffer
	tshark := exec.Command(testenv.Program(c.t, "tshark"), "-n", "-r", c.path, "-Y", filter)
	tshark.Stderr = &complaints
	out, err := tshark.Output()
	if err != nil {
		c.t.Fatalf("tshark: %v\n%s", err, &complaints)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
}
