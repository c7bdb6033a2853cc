package output

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"vbs-ms/internal/ms/event"
)

// connectGSMTAP sends every layer 2 frame as a datagram to HOST or HOST:PORT. The user is told of the first that cannot be sent.
func (o *Outputs) connectGSMTAP(address string) error {
	if _, _, err := net.SplitHostPort(address); err != nil {
		address = net.JoinHostPort(strings.Trim(address, "[]"), strconv.Itoa(gsmtapPort))
	}
	to, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return err
	}
	if to.IP == nil || to.Port == 0 {
		return fmt.Errorf("%q is not HOST:PORT, such as 127.0.0.1:%d", address, gsmtapPort)
	}
	// Wireshark captures the datagrams without listening on the port, so a connected socket would get errors.
	from := &net.UDPAddr{}
	if to.IP.IsLoopback() {
		from.IP = to.IP
	}
	socket, err := net.ListenUDP("udp", from)
	if err != nil {
		return err
	}
	target := netip.AddrPortFrom(to.AddrPort().Addr().Unmap(), to.AddrPort().Port())
	datagram, told := make([]byte, 0, packetBytes), false
	o.add("--gsmtap", func(e event.Event) {
		if b, ok := e.(*event.Block); ok {
			if _, err := socket.WriteToUDPAddrPort(appendGSMTAP(datagram, b), target); err != nil && !told {
				told = true
				o.Warn("--gsmtap: %v", err)
			}
		}
	}, socket.Close)
	return nil
}
