package output

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"vbs-ms/internal/ms/event"
)

// A feed sends every layer 2 frame as a GSMTAP datagram.
type feed struct {
	socket   *net.UDPConn
	to       netip.AddrPort
	datagram []byte
	warn     func(error)
}

// newFeed returns a feed to HOST or HOST:PORT. The first datagram that cannot be sent is told to warn.
func newFeed(address string, warn func(error)) (*feed, error) {
	if _, _, err := net.SplitHostPort(address); err != nil {
		address = net.JoinHostPort(strings.Trim(address, "[]"), strconv.Itoa(gsmtapPort))
	}
	to, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, err
	}
	if to.IP == nil || to.Port == 0 {
		return nil, fmt.Errorf("%q is not HOST:PORT, such as 127.0.0.1:%d", address, gsmtapPort)
	}
	// Wireshark captures the datagrams without listening on the port, so a connected socket would get errors.
	from := &net.UDPAddr{}
	if to.IP.IsLoopback() {
		from.IP = to.IP
	}
	socket, err := net.ListenUDP("udp", from)
	target := netip.AddrPortFrom(to.AddrPort().Addr().Unmap(), to.AddrPort().Port())
	return &feed{socket: socket, to: target, datagram: make([]byte, 0, packetBytes), warn: warn}, err
}

func (f *feed) take(e event.Event) {
	if b, ok := e.(*event.Block); ok {
		if _, err := f.socket.WriteToUDPAddrPort(appendGSMTAP(f.datagram, b), f.to); err != nil {
			f.warn(err)
			f.warn = func(error) {}
		}
	}
}
