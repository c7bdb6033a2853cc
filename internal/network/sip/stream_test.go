package sip

import (
	"cmp"
	"math/rand/v2"
	"net"
	"slices"
	"testing"

	"github.com/pion/rtp"

	"vbs-ms/internal/speech"
	"vbs-ms/internal/testkit/baresip"
)

var everyFormat = description(4000, "RTP/AVP 8 0 3 96") + "a=rtpmap:96 telephone-event/8000\r\n"

// unbound returns a stream without sockets.
func unbound(tb testing.TB) *stream {
	s := &stream{session: newSession(net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})}
	if err := s.agree([]byte(everyFormat), true); err != nil {
		tb.Fatal(err)
	}
	return s
}

type arrival struct {
	ms     int
	packet *rtp.Packet
}

// packetise cuts a payload into packets of ms each, which arrive without delay.
func packetise(payloadType uint8, payload []byte, size, ms int) (arrivals []arrival) {
	for part := range slices.Chunk(payload, size) {
		sent := len(arrivals) * ms
		header := rtp.Header{PayloadType: payloadType, Timestamp: uint32(8*sent) - 4000} // which wraps
		arrivals = append(arrivals, arrival{sent, &rtp.Packet{Header: header, Payload: part}})
	}
	return arrivals
}

// playOut returns the frames that come of packets, and the most that came at one tick.
func playOut(t *testing.T, arrivals []arrival) (frames []speech.Frame, most int) {
	slices.SortStableFunc(arrivals, func(a, b arrival) int { return cmp.Compare(a.ms, b.ms) })
	s := unbound(t)
	for ms := 0; ms < 10000; ms += 20 {
		for ; len(arrivals) > 0 && arrivals[0].ms <= ms; arrivals = arrivals[1:] {
			s.receive(arrivals[0].packet)
		}
		due := s.due()
		frames, most = append(frames, due...), max(most, len(due))
	}
	return frames, most
}

func TestAnyPacketSizeWithJitter(t *testing.T) {
	var alaw, gsm []byte
	var sound []int16
	for _, sample := range baresip.Glide(2.4) {
		alaw = append(alaw, codecs[1].compress(sample))
		sound = append(sound, codecs[1].expand(alaw[len(alaw)-1]))
	}
	want := encode(sound)
	for _, frame := range want {
		gsm = append(gsm, frame.Bytes()...)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, ms := range []int{5, 10, 20, 30, 40, 60, 120} {
		cases := [][]arrival{packetise(8, alaw, 8*ms, ms)}
		if ms%20 == 0 {
			cases = append(cases, packetise(3, gsm, 33*ms/20, ms))
		}
		for _, arrivals := range cases {
			for i := 1; i < len(arrivals); i++ {
				arrivals[i].ms += random.IntN(60)
			}
			arrivals = append(arrivals, arrival{arrivals[7].ms + 15, arrivals[7].packet})
			if got, most := playOut(t, arrivals); !slices.Equal(got, want) || most != 1 {
				t.Errorf("type %d, %d ms: %d frames, %d at once, not the %d sent", arrivals[0].packet.PayloadType, ms, len(got), most, len(want))
			}
		}
	}
}

func TestLossStallAndPause(t *testing.T) {
	frames := encode(baresip.Glide(4))
	var payload []byte
	for _, frame := range frames {
		payload = append(payload, frame.Bytes()...)
	}
	for name, c := range map[string]struct{ from, to, stalledTo int }{
		"one lost": {50, 51, 0}, "five lost": {50, 55, 0}, "last but one lost": {198, 199, 0},
		"pause": {50, 150, 0}, "stall": {50, 50, 80},
	} {
		arrivals := packetise(3, payload, 33, 20)
		for i := c.from; i < c.stalledTo; i++ {
			arrivals[i].ms = arrivals[c.stalledTo].ms
		}
		got, most := playOut(t, slices.Delete(arrivals, c.from, c.to))
		if want := slices.Concat(frames[:c.from], frames[c.to:]); !slices.Equal(got, want) || (most == 2) != (c.stalledTo > 0) {
			t.Errorf("%s: %d frames, %d at once, not the %d that arrived", name, len(got), most, len(want))
		}
	}
}

func TestEachKeyCountsOnce(t *testing.T) {
	s := unbound(t)
	var got []byte
	for _, p := range [][2]byte{{1, 10}, {1, 10}, {2, 9}, {1, 10}, {2, 9}, {3, 9}, {4, 16}, {5, 11}} {
		if key, ok := s.receive(&rtp.Packet{Header: rtp.Header{PayloadType: 96, Timestamp: uint32(p[0])}, Payload: []byte{p[1], 0, 0, 0}}); ok {
			got = append(got, key)
		}
	}
	if string(got) != "*99#" {
		t.Errorf("got %q", got)
	}
}

func TestHoldStopsSound(t *testing.T) {
	s := unbound(t)
	for _, direction := range []string{"sendonly", "sendrecv", "inactive", "recvonly"} {
		err := s.agree([]byte(everyFormat+"a="+direction+"\r\n"), true)
		if listens := direction == "sendrecv" || direction == "recvonly"; err != nil || (s.codec != nil) != listens {
			t.Errorf("%s: %v, codec %v", direction, err, s.codec)
		}
	}
}

func FuzzStream(f *testing.F) {
	f.Add(everyFormat, []byte("\x80\x08\x00\x01\x00\x00\x00\xa0\x00\x00\x00\x01sound"), uint32(160))
	f.Add(everyFormat+"a=crypto:1 x inline:y\r\n", []byte("\x80\x60\x00\x01\x00\x00\x00\xa0\x00\x00\x00\x01\x0b\x00\x00\x00"), uint32(1<<31))
	f.Fuzz(func(t *testing.T, description string, datagram []byte, step uint32) {
		s := unbound(t)
		if s.agree([]byte(description), true) == nil {
			s.session.LocalSDP(true)
		}
		var p rtp.Packet
		if p.Unmarshal(datagram) != nil {
			return
		}
		for range 20 {
			s.receive(&p)
			p.Timestamp += step
			if due := s.due(); len(due) > 2 || s.buffer.depth < 0 || s.buffer.depth > bufferLength {
				t.Fatalf("%d frames at once, depth %d", len(due), s.buffer.depth)
			}
		}
	})
}
