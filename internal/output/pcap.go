package output

import (
	"cmp"
	"encoding/binary"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"vbs-ms/internal/ms/event"
)

const (
	linkTypeIPv4 = 228
	ipBytes      = 20
	udpBytes     = 8
	packetBytes  = ipBytes + udpBytes + 4*gsmtapWords + 23
)

// datagramHeaders are IPv4 and UDP from loopback to loopback. They are the same for every block.
var datagramHeaders = func() []byte {
	const ttl, udp = 64, 17
	header := []byte{0x45, 0, 0, packetBytes, 0, 0, 0, 0, ttl, udp, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1}
	sum := 0
	for i := 0; i < ipBytes; i += 2 {
		sum += int(binary.BigEndian.Uint16(header[i:]))
	}
	binary.BigEndian.PutUint16(header[10:], ^uint16(sum%0xffff))
	for _, field := range []uint16{gsmtapPort, gsmtapPort, packetBytes - ipBytes, 0} {
		header = binary.BigEndian.AppendUint16(header, field)
	}
	return header
}()

// pcapFormat has every layer 2 frame as GSMTAP. Without a real time, packet times count from the first sample.
var pcapFormat = format{flag: "--pcap", newWriter: newPcap, lastEnd: lastPacketEnd}

func newPcap(w io.Writer) Writer {
	file, packet := pcapgo.NewWriter(w), append(make([]byte, 0, packetBytes), datagramHeaders...)
	_ = file.WriteFileHeader(packetBytes, linkTypeIPv4)
	return func(e event.Event) {
		if b, ok := e.(*event.Block); ok {
			when := cmp.Or(b.Time.Time, time.UnixMicro(int64(b.Seconds*1e6)))
			info := gopacket.CaptureInfo{Timestamp: when, CaptureLength: packetBytes, Length: packetBytes}
			_ = file.WritePacket(info, appendGSMTAP(packet, b))
		}
	}
}

func lastPacketEnd(tail []byte, offset int64) int64 {
	const fileHeader, record = 24, 16 + packetBytes
	size := offset + int64(len(tail))
	if size < fileHeader {
		return 0
	}
	return size - (size-fileHeader)%record
}
