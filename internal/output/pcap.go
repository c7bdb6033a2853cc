package output

import (
	"cmp"
	"io"
	"net"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"vbs-ms/internal/ms/event"
)

const (
	ipBytes     = 20
	udpBytes    = 8
	packetBytes = ipBytes + udpBytes + 4*gsmtapWords + 23
)

// datagramHeaders are IPv4 and UDP from loopback to loopback. They are the same for every block.
var datagramHeaders = func() []byte {
	loopback, headers := net.IPv4(127, 0, 0, 1), gopacket.NewSerializeBuffer()
	udp := layers.UDP{SrcPort: gsmtapPort, DstPort: gsmtapPort, Length: packetBytes - ipBytes} // with no checksum
	ip := layers.IPv4{Version: 4, IHL: ipBytes / 4, Length: packetBytes, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: loopback, DstIP: loopback}
	_ = udp.SerializeTo(headers, gopacket.SerializeOptions{})
	_ = ip.SerializeTo(headers, gopacket.SerializeOptions{ComputeChecksums: true})
	return headers.Bytes()
}()

// pcapFormat has every layer 2 frame as GSMTAP. Without a real time, packet times count from the first sample.
var pcapFormat = format{flag: "--pcap", newWriter: newPcap, lastEnd: lastPacketEnd}

func newPcap(w io.Writer) Writer {
	file, packet := pcapgo.NewWriter(w), append(make([]byte, 0, packetBytes), datagramHeaders...)
	_ = file.WriteFileHeader(packetBytes, layers.LinkTypeIPv4)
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
