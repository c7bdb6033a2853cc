package explain

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/testkit/l3test"
	"vbs-ms/internal/testkit/testenv"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

func listed(c rr.Carriers) string { return fmt.Sprint("ARFCNs ", slices.Sorted(c.All())) }

type agreement struct {
	*testing.T
	Explanation
}

func (a agreement) same(name string, got, want any) {
	a.Helper()
	if got != want {
		a.Fatalf("%s is %v, want %v\n%v", name, got, want, a.Explanation)
	}
}

func (a agreement) numbers(fields []*Field, want map[string]int) {
	a.Helper()
	for name, v := range want {
		a.same(name, value(fields, name), v)
	}
}

func (a agreement) meanings(want map[string]string) {
	a.Helper()
	for name, text := range want {
		a.same(name, words(a.Fields, name), text)
	}
}

func one(set bool) int { return map[bool]int{true: 1}[set] }

// sound explains octets without help, and wants every bit named.
func sound(t *testing.T, data []byte, layer Layer) agreement {
	t.Helper()
	a := agreement{t, Explain(data, "", "")}
	a.same("layer", a.Layer, layer)
	a.same("fault", a.Fault, (*Fault)(nil))
	a.same("the end", tile(t, a.Fields, 0), 8*len(data))
	a.same("something left over", strings.Contains(a.String(), "further bits") || strings.Contains(a.String(), "not known here"), false)
	return a
}

func (a agreement) channel(fields []*Field, c rr.Channel) {
	a.Helper()
	a.numbers(fields, map[string]int{"timeslot": c.Timeslot, "TSC": int(c.TSC), "ARFCN": int(c.ARFCN), "hopping": one(c.Hopping), "MAIO": c.MAIO, "HSN": c.HSN})
	if list := words(fields, "frequency short list") + words(fields, "frequency list"); list != "" {
		a.same("the list", list, listed(c.Carriers))
	}
}

// holdAgainstHandset compares the explanation of a downlink block with what the handset learns from it.
func holdAgainstHandset(t *testing.T, block []byte, layer Layer) agreement {
	t.Helper()
	a, m := sound(t, block, layer), lapdm.Unpack(block, lapdmChannels[layer])
	var idle rr.Idle
	var events []rr.Event
	listener := idle.Join(rr.Call{})
	switch layer {
	case CCCH:
		events = idle.Receive(nil, 0, m)
	case DCCH:
		events = listener.FACCH(nil, 0, m)
	default:
		listener.SACCH(nil, 0, m)
	}
	calls := find(a.Fields, "group call information")
	events = slices.DeleteFunc(events, func(e rr.Event) bool { return e.Kind != rr.CallNotified })
	a.same("the number of calls", len(calls), len(events))
	for i, e := range events {
		c := e.Call
		a.numbers(calls[i].Fields, map[string]int{
			"reference": int(c.Reference), "service": int(c.Service), "priority": int(c.Priority), "key": c.Key, "acknowledgement": one(c.Acknowledge),
		})
		a.channel(calls[i].Fields, c.Channel)
	}
	a.systemInformation(idle.Cell(), listener.Info())
	return a
}

func (a agreement) systemInformation(c rr.Cell, s rr.SACCHInfo) {
	a.Helper()
	area := func(id rr.CellIdentity) string { return fmt.Sprintf("%s/%s/%d", id.MCC, id.MNC, id.LAC) }
	switch strings.TrimPrefix(a.Title, "SYSTEM INFORMATION ") {
	case "1":
		a.meanings(map[string]string{"cell channel description": listed(c.Allocation), "Tx-integer": fmt.Sprint(c.Access.SpreadSlots, " slots")})
		if c.NCH.Blocks > 0 {
			a.meanings(map[string]string{"NCH position": fmt.Sprintf("%d block(s) from block %d", c.NCH.Blocks, c.NCH.First)})
		}
	case "2":
		a.meanings(map[string]string{"neighbour cell description": listed(c.Neighbours), "max retrans": fmt.Sprint(c.Access.MaxRetransmissions)})
	case "3":
		a.numbers(a.Fields, map[string]int{
			"cell identity": c.Identity.CI, "BS_AG_BLKS_RES": c.Control.AccessGrantBlocks, "BS_PA_MFRMS": c.Control.PagingMultiframes - 2,
			"T3212": c.Control.T3212, "RADIO_LINK_TIMEOUT": c.RadioLinkTimeout/4 - 1, "ATT": one(c.Control.AttachDetach),
		})
		a.same("early classmark", words(a.Fields, "early classmark sending") == "allowed", c.EarlyClassmark)
		fallthrough
	case "4":
		a.meanings(map[string]string{"location area": area(c.Identity)})
		a.numbers(a.Fields, map[string]int{
			"RXLEV_ACCESS_MIN": c.Selection.MinRxLevel, "MS_TXPWR_MAX_CCH": c.Selection.MaxPowerLevel, "CELL_RESELECT_OFFSET": c.Selection.Offset / 2,
			"CELL_RESELECT_HYSTERESIS": c.Selection.Hysteresis / 2, "NECI": one(c.NECI), "cell barred": one(c.Access.CellBarred),
		})
	case "5":
		a.meanings(map[string]string{"neighbour cell description": listed(s.Neighbours)})
	case "6":
		a.meanings(map[string]string{"location area": area(s.Identity)})
		a.numbers(a.Fields, map[string]int{
			"NLN": s.NLN.Number, "NLN status": s.NLN.Status, "priority": int(s.HighestPriority), "inband notifications": one(s.InbandNotifications),
			"inband paging": one(s.InbandPaging), "cell identity": s.Identity.CI,
		})
	}
}

func TestEveryRecordedBlock(t *testing.T) {
	seen, titles := map[[23]byte]bool{}, map[string]int{}
	byChannel := map[byte][][]byte{}
	for _, recording := range testenv.Recordings {
		for _, p := range testenv.Reported(t, recording) {
			if seen[p.Data] {
				continue
			}
			seen[p.Data] = true
			layer := gsmtapChannels[int(p.Channel)].layer
			if p.Channel >= 0x80 {
				layer = SACCH
			}
			titles[holdAgainstHandset(t, p.Data[:], layer).Title]++
			byChannel[p.Channel] = append(byChannel[p.Channel], p.Data[:])
		}
	}
	t.Log(len(seen), titles)
	if titles["NOTIFICATION/NCH 13452678"] == 0 {
		t.Error("the first recording's call is lacking")
	}
	holdAgainstTshark(t, l3test.BCCH, CCCH, byChannel[l3test.BCCH])
}

type dice struct{ *rand.Rand }

func (d dice) coin() bool { return d.IntN(2) == 0 }

// carriers returns up to some, in a stretch whose width decides their format.
func (d dice) carriers(most int) rr.Carriers {
	span, first := 1024>>d.IntN(5), d.IntN(1024)*d.IntN(2)
	arfcns := make([]burst.ARFCN, 1+d.IntN(most))
	for i := range arfcns {
		arfcns[i] = burst.ARFCN((first + d.IntN(span)) % 1024)
	}
	return rr.NewCarriers(arfcns...)
}

func (d dice) channel() rr.Channel {
	c := rr.Channel{Type: rr.FullRate, Timeslot: d.IntN(8), TSC: burst.TSC(d.IntN(8)), Hopping: d.coin()}
	if c.Hopping {
		c.HSN, c.Carriers = d.IntN(64), d.carriers(5)
		c.MAIO = d.IntN(c.Carriers.Len())
	} else {
		c.ARFCN = burst.ARFCN(d.IntN(1024))
	}
	return c
}

func (d dice) call() rr.Call {
	return rr.Call{CallID: rr.CallID{Reference: 1 + d.Uint32N(99999999), Service: rr.Service(d.IntN(2))},
		Priority: rr.Priority(d.IntN(8)), Acknowledge: d.coin(), Key: d.IntN(16), Channel: d.channel()}
}

func (d dice) cell() rr.Cell {
	return rr.Cell{
		Allocation: d.carriers(16), Neighbours: d.carriers(16), NCH: rr.NCH{First: d.IntN(3), Blocks: 1 + d.IntN(3)}, Band: burst.Band1800,
		Identity:         rr.CellIdentity{MCC: "001", MNC: "01", LAC: d.IntN(65536), CI: d.IntN(65536)},
		Control:          rr.ControlChannels{Timeslots: 1, AccessGrantBlocks: 5 + d.IntN(3), PagingMultiframes: 2 + d.IntN(8), AttachDetach: d.coin(), T3212: d.IntN(256)},
		RadioLinkTimeout: 4 + 4*d.IntN(16), EarlyClassmark: d.coin(), NECI: d.coin(),
		Access:    rr.Access{MaxRetransmissions: 1 << d.IntN(3), SpreadSlots: 3 + d.IntN(10), CellBarred: d.coin()},
		Selection: rr.Selection{Hysteresis: 2 * d.IntN(8), MaxPowerLevel: d.IntN(32), MinRxLevel: d.IntN(64), Offset: 2 * d.IntN(64)},
	}
}

func TestEveryMessageThatTheBaseStationBuilds(t *testing.T) {
	built := map[Layer][][]byte{}
	for seed := range uint64(40) {
		d := dice{rand.New(rand.NewPCG(seed, 0))}
		send := func(m rrnet.Downlink, layer Layer, short bool) agreement {
			t.Helper()
			info := must(m.Append(nil))
			if layer == Message {
				return sound(t, info, layer)
			}
			block := must(lapdm.Frame{Short: short, Info: info}.Append(nil, lapdmChannels[layer], lapdm.Network))
			built[layer] = append(built[layer], block)
			return holdAgainstHandset(t, block, layer)
		}
		cell, call, channel := d.cell(), d.call(), d.channel()
		nln := rr.NLN{Present: true, Number: d.IntN(4), Status: d.IntN(2)}
		for kind, layer := range map[int]Layer{1: CCCH, 2: CCCH, 3: CCCH, 4: CCCH, 5: SACCH, 6: SACCH} {
			send(rrnet.SystemInformation{Type: kind, Cell: cell, NLN: nln, HighestPriority: call.Priority, InbandPaging: d.coin()}, layer, false)
		}
		neighbours := slices.Collect(cell.Neighbours.All())
		carrying := []rr.Neighbour{{ARFCN: neighbours[0], BSIC: burst.BSIC(d.IntN(64))}, {ARFCN: neighbours[len(neighbours)-1], BSIC: burst.BSIC(d.IntN(8)), OtherArea: true}}
		a := send(rrnet.SystemInformation{Type: 10, Cell: cell, Carrying: carrying[:min(2, len(neighbours))]}, SACCH, true)
		a.numbers(a.Fields, map[string]int{"BSIC": int(carrying[0].BSIC)})
		found := find(a.Fields, "neighbour")
		a.same("the last neighbour", found[len(found)-1].Meaning, fmt.Sprintf("place %d in the list of SI 5, counted from 0", len(neighbours)-1))

		send(rrnet.NotificationNCH{NLN: nln, Calls: []rr.Call{call}}, CCCH, false)
		send(rrnet.NotificationFACCH{Call: call}, DCCH, true)
		send(rrnet.PagingRequest{NLN: nln, Call: &call, Allocation: call.Channel.Carriers}, CCCH, false)
		paging := rrnet.Paging{Subscriber: rr.Subscriber{IMSI: "001010000000001"}, Priority: call.Priority}
		send(rrnet.NotificationFACCH{Paging: &paging}, DCCH, true).meanings(map[string]string{"mobile identity": "IMSI 001010000000001"})
		a = send(rrnet.PagingRequest{Pagings: []rrnet.Paging{paging, {Subscriber: rr.Subscriber{HasTMSI: true, TMSI: 7}}}}, CCCH, false)
		a.numbers(a.Fields, map[string]int{"priority 1": int(call.Priority)})

		fn := burst.FN(d.IntN(42432))
		a = send(rrnet.ImmediateAssignment{FN: fn, Channel: channel, Allocation: channel.Carriers}, CCCH, false)
		a.channel(a.Fields, channel)
		a.meanings(map[string]string{"request reference": fmt.Sprintf("frame %d, modulo 42432", fn)})
		send(rrnet.ImmediateAssignmentReject{FN: fn}, CCCH, false)
		channel.Carriers = d.carriers(30)
		assignment := rrnet.AssignmentCommand{Channel: channel, Speech: true, PowerLevel: d.IntN(32)}
		for _, m := range []rrnet.Downlink{
			assignment, rrnet.HandoverCommand{Beacon: 960, BSIC: 9, Target: assignment},
			rrnet.ChannelRelease{GroupChannel: channel, GroupKey: call.Key, Allocation: channel.Carriers},
		} {
			if channel.MAIO < channel.Carriers.Len() || !channel.Hopping {
				a = send(m, Message, false)
				a.channel(a.Fields, channel)
			}
		}
		send(rrnet.Plain(rrcode.PhysicalInformation, new(rrcode.TimingAdvance(3))), Message, false)
		send(rrnet.Plain(rrcode.CipheringModeCommand, &rrcode.Ciphering{Mode: rrcode.CipherMode{Algorithm: 2, Start: true}}), Message, false).meanings(map[string]string{"algorithm": "A5/3, if ciphering starts"})
	}
	holdAgainstTshark(t, l3test.BCCH, CCCH, built[CCCH])
}
