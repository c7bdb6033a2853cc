package sip

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/emiago/diago/media"
	"github.com/emiago/diago/media/sdp"
	"github.com/pion/rtp"

	"vbs-ms/internal/speech"
)

const (
	maxPacket = 2048                   // bytes
	maxUnread = 64                     // packets
	pauseTime = 200 * time.Millisecond // without sound, after which a new talk spurt starts
)

// A stream is a line's sound and keys, as RTP (RFC 3550).
type stream struct {
	conn, rtcp *net.UDPConn // RTCP's port is only held, so that the telephone's reports reach no stranger
	phone      netip.Addr
	packets    chan *rtp.Packet
	session    *media.MediaSession // for offer and answer (RFC 3264)
	transcoder transcoder

	formats map[uint8]*codec // what the telephone may send, by payload type; nil for keys
	heard   *codec
	source  uint32
	buffer  jitterBuffer
	lastKey *rtp.Header

	codec *codec // what we send; nil while the telephone does not listen
	to    netip.AddrPort
	out   rtp.Packet
	sent  time.Time
}

func newStream(local, phone netip.Addr) (*stream, error) {
	s := &stream{phone: phone, packets: make(chan *rtp.Packet, maxUnread)}
	if err := s.bind(local); err != nil {
		return nil, fmt.Errorf("no port for sound: %w", err)
	}
	s.session = newSession(*s.conn.LocalAddr().(*net.UDPAddr))
	s.out.Header = rtp.Header{Version: 2, SSRC: rand.Uint32(), Timestamp: rand.Uint32(), SequenceNumber: uint16(rand.Uint32())}
	go s.read()
	return s, nil
}

func newSession(local net.UDPAddr) *media.MediaSession {
	session := &media.MediaSession{Laddr: local, Mode: sdp.ModeSendrecv}
	for _, c := range codecs {
		session.Codecs = append(session.Codecs, c.Codec)
	}
	session.Codecs = append(session.Codecs, media.CodecTelephoneEvent8000)
	return session
}

// bind takes an even port and the next (RFC 3550 clause 11).
func (s *stream) bind(local netip.Addr) (err error) {
	listen := func(port int) (*net.UDPConn, error) {
		return net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(local, uint16(port))))
	}
	for range 10 {
		s.conn, err = listen(0)
		if err != nil {
			return err
		}
		port := s.conn.LocalAddr().(*net.UDPAddr).Port
		s.rtcp, err = listen(port ^ 1)
		if err == nil {
			if port%2 == 1 {
				s.conn, s.rtcp = s.rtcp, s.conn
			}
			return nil
		}
		s.conn.Close()
	}
	return err
}

func (s *stream) close() {
	s.conn.Close()
	s.rtcp.Close()
}

func (s *stream) read() {
	buffer := make([]byte, maxPacket)
	for {
		n, from, err := s.conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		packet := new(rtp.Packet)
		if err == nil && from.Addr().Unmap() == s.phone && packet.Unmarshal(bytes.Clone(buffer[:n])) == nil && packet.Version == 2 {
			offer(s.packets, packet)
		}
	}
}

// agree takes the telephone's session description. If it fails, the stream stays as it was.
func (s *stream) agree(description []byte, isOffer bool) error {
	// The library does not know GSM by its static payload type alone.
	description = fmt.Appendf(nil, "%s\r\na=rtpmap:3 GSM/8000\r\n", bytes.TrimSpace(description))
	session := s.session.Fork()
	parsed := sdp.SessionDescription{}
	if sdp.Unmarshal(description, &parsed) != nil || session.RemoteSDP(description, !isOffer) != nil {
		return errNoCodec // The library's error may quote a key for SRTP.
	}
	formats := map[uint8]*codec{}
	var first *codec
	var payloadType uint8
	for _, common := range session.CommonCodecs() {
		var c *codec
		if i := slices.IndexFunc(codecs, func(c codec) bool { return c.Matches(common) }); i >= 0 {
			c = &codecs[i]
		}
		formats[common.PayloadTypeRecv()] = c
		if first == nil {
			first, payloadType = c, common.PayloadType
		}
	}
	if audio, err := parsed.MediaDescription("audio"); err != nil || first == nil || audio.Proto != "RTP/AVP" {
		return errNoCodec
	}
	s.session, s.formats, s.codec, s.out.PayloadType = session, formats, first, payloadType
	s.to = netip.AddrPortFrom(s.phone, uint16(session.Raddr.Port))
	if direction := parsed.MediaDirection(); direction == sdp.ModeSendonly || direction == sdp.ModeInactive || session.Raddr.IP.IsUnspecified() {
		s.codec = nil
	}
	return nil
}

var errNoCodec = errors.New("the telephone describes no sound that can be used: set it to PCMA, PCMU or GSM, without encryption")

// send passes the next 20 ms to the telephone.
func (s *stream) send(frame *speech.Frame, now time.Time) {
	if s.codec == nil {
		return
	}
	step, pause := uint32(1), now.Sub(s.sent)
	s.out.Marker = pause > pauseTime
	if s.out.Marker {
		step = uint32(pause / frameTime)
	}
	s.sent = now
	s.out.SequenceNumber++
	s.out.Timestamp += step * speech.FrameSamples
	s.out.Payload = s.transcoder.toPhone(s.out.Payload[:0], s.codec, frame)
	if packet, err := s.out.Marshal(); err == nil {
		_, _ = s.conn.WriteToUDPAddrPort(packet, s.to) // A lost packet is not repeated.
	}
}

// receive takes a packet from the telephone, and returns the key if it tells of a new one.
func (s *stream) receive(p *rtp.Packet) (key byte, pressed bool) {
	c, agreed := s.formats[p.PayloadType]
	switch {
	case !agreed:
	case c == nil:
		// All packets of a key have the timestamp of its start (RFC 4733 clause 2.5.1.2).
		known := s.lastKey != nil && s.lastKey.SSRC == p.SSRC && int32(p.Timestamp-s.lastKey.Timestamp) <= 0
		if !known && len(p.Payload) >= 4 && int(p.Payload[0]) < len(keys) {
			s.lastKey = &p.Header
			return keys[p.Payload[0]], true
		}
	case c.expand != nil || len(p.Payload)%c.size == 0:
		if c != s.heard || p.SSRC != s.source {
			s.heard, s.source, s.buffer = c, p.SSRC, jitterBuffer{size: c.size}
		}
		s.buffer.put(p.Timestamp, p.Payload)
	}
	return 0, false
}

// due returns the telephone's sound for these 20 ms.
func (s *stream) due() (frames []speech.Frame) {
	s.buffer.tick(func(next *slot) { frames = append(frames, s.transcoder.fromPhone(s.heard, next)) })
	return frames
}
