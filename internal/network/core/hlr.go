package core

import (
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/network/plan"
)

// The hlr is the Home Location Register of every subscriber, guests too, and their authentication centre.
type hlr struct {
	subscribers []*subscriber
	// random has a fixed seed, so that a run can be repeated. Challenges and TMSIs can therefore be foreseen,
	// which only a test network can afford.
	random rand.PCG
}

// A subscriber is the record of clause 8.2.1.
type subscriber struct {
	plan.Subscriber
	guest bool // this is not its home network

	usualPriority, maxPriority bcc.Priority
	uus                        [3]bool // the services that it may activate
	acknowledgements           int     // that it has attempted

	centre sim.Centre
	sqn    uint64         // the last that was used
	cksn   l3.KeySequence // the name for the last key

	msc      *msc // where it is registered, if anywhere
	area     mm.LAI
	tmsi     uint32
	detached bool
}

func (h *hlr) add(s plan.Subscriber, network string) {
	k, _ := hex.DecodeString(s.K) // the plan has been checked
	opc, _ := hex.DecodeString(s.OPc)
	record := &subscriber{Subscriber: s, guest: !strings.HasPrefix(s.IMSI, network), centre: sim.NewCentre([16]byte(k), [16]byte(opc))}
	record.usualPriority, _ = bcc.ParsePriority(s.Priority)
	record.maxPriority, _ = bcc.ParsePriority(s.MaxPriority)
	for _, service := range s.UUS {
		record.uus[service-1] = true
	}
	h.subscribers = append(h.subscribers, record)
}

// withIMSI returns a subscriber, or nil.
func (h *hlr) withIMSI(imsi string) *subscriber {
	return find(h.subscribers, func(s *subscriber) bool { return s.IMSI == imsi })
}

// challenge returns a new vector, and names its key.
func (h *hlr) challenge(s *subscriber) mm.Vector {
	const keyNames = 7
	var random [16]byte
	binary.BigEndian.PutUint64(random[:], h.random.Uint64())
	binary.BigEndian.PutUint64(random[8:], h.random.Uint64())
	s.sqn++
	s.cksn = (s.cksn + 1) % keyNames
	return s.centre.Vector(random, s.sqn)
}
