package explain

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/uus"
	"vbs-ms/internal/testkit/l3test"
)

// tsharkNames are Wireshark's names for some of our fields.
var tsharkNames = map[string]string{
	"gsm_a.lac": "LAC", "gsm_a.bssmap.cell_ci": "cell identity", "gsm_a.rr.t3212": "T3212", "gsm_a.rr.bs_ag_blks_res": "BS_AG_BLKS_RES",
	"gsm_a.rr.rxlev_access_min": "RXLEV_ACCESS_MIN", "gsm_a.rr.ms_txpwr_max_cch": "MS_TXPWR_MAX_CCH", "gsm_a.rr.tx_integer": "Tx-integer",
	"gsm_a.rr.radio_link_timeout": "RADIO_LINK_TIMEOUT", "gsm_a.rr.nch_position": "NCH position", "gsm_a.rr.cell_reselect_offset": "CELL_RESELECT_OFFSET",
	"gsm_a.rr.timeslot": "timeslot", "gsm_a.rr.training_sequence": "TSC", "gsm_a.rr.hsn": "HSN", "gsm_a.rr.T3": "T3", "gsm_a.rr.nln_pch": "NLN",
	"gsm_a.rr.l2_pseudo_len": "L2 pseudo length", "gsm_a.rr.RRcause": "RR cause", "gsm_a.rr.pow_cmd_pow": "power level",
	"gsm_a.rr.rxlev_full_serv_cell": "RXLEV-FULL", "gsm_a.rr.rxqual_sub_serv_cell": "RXQUAL-SUB", "gsm_a.rr.bsic_ncell": "BSIC",
	"gsm_a.VBS_notification_rec": "VBS notifications", "gsm_a.A5_3_algorithm_sup": "A5/3", "gsm_a.dtap.service_type": "CM service type",
	"gsm_a.dtap.updating_type": "type", "gsm_a.dtap.rej_cause": "reject cause", "gsm_a.dtap.cause": "cause", "gsm_a.dtap.bcc.cause": "cause",
	"gsm_a.dtap.bcc.call_ref": "reference", "gsm_a.dtap.tio": "transaction", "gsm_a.dtap.u2u_prot_discr": "protocol of the data",
	"gsm_a.dtap.progress_description": "description", "gsm_old.invokeID": "invoke ID", "gsm_ss.uUS_Service": "uUS-Service", "lapdm.length": "length",
}

func holdAgainstTshark(t *testing.T, channel byte, layer Layer, blocks [][]byte) {
	t.Helper()
	compared := 0
	for i, theirs := range l3test.Dissect(t, channel, blocks) {
		a := agreement{t, Explain(blocks[i], layer, "")}
		a.same("fault", a.Fault, (*Fault)(nil))
		for their, our := range tsharkNames {
			if _, ok := theirs[their]; ok && !strings.Contains(a.Title, "SETUP 2") { // docs/conformance.md has what it misreads
				a.same(their, value(a.Fields, our), theirs.Int(their))
				compared++
			}
		}
		if _, list, ok := strings.Cut(theirs["gsm_a.rr.arfcn_list"].Text, "= "); ok {
			ours := words(a.Fields, "cell channel description") + words(a.Fields, "neighbour cell description")
			a.same("the number of carriers", len(strings.Fields(ours))-1, len(strings.Fields(list)))
			for arfcn := range strings.FieldsSeq(list) {
				a.same("carrier "+arfcn, strings.Contains(strings.NewReplacer("[", " ", "]", " ").Replace(ours), " "+arfcn+" "), true)
				compared++
			}
		}
	}
	t.Log(compared, "values agree with tshark")
	if compared < len(blocks) {
		t.Errorf("only %d values of %d blocks were compared", compared, len(blocks))
	}
}

func inFrame(message []byte) []byte {
	address := map[Direction]byte{Downlink: 3, Uplink: 1}[Explain(message, Message, "").Direction]
	return l3test.Block(fmt.Sprintf("%02x 03 %02x %x", address, len(message)<<2|1, message))
}

func TestEveryBCCMessage(t *testing.T) {
	var blocks [][]byte
	known := 0
	for kind := range bcc.MessageType(0x40) {
		known += one(l3.BCCOutline(byte(kind)) != nil)
		data, err := bcc.Message{
			Type: kind, Transaction: bcc.Transaction{Value: 5}, Reference: 13452678, Priority: bcc.PriorityB, Originator: true, Cause: bcc.CauseBusy,
			Station: bcc.Station{KeySequence: 3, Classmark2: [3]byte{0x53, 0x1c, 0x82}, Identity: bcc.TMSI(9)}, OTDI: must(bcc.TextOTDI("4711")),
			Destination: bcc.TMSI(9), State: new(bcc.Receiving), Attributes: &bcc.Attributes{UplinkAttached: true},
		}.AppendBinary(nil)
		if err != nil {
			continue
		}
		a, m := sound(t, data, Message), must(bcc.Decode(data))
		a.same("title", a.Title, kind.String())
		a.same("either way", a.EitherWay, false)
		a.numbers(a.Fields, map[string]int{
			"reference": int(m.Reference), "priority": int(m.Priority), "originator": one(m.Originator), "cause": int(m.Cause),
			"key sequence": int(m.Station.KeySequence), "uplink attached": one(m.Attributes != nil), "transaction": 5,
		})
		if text, ok := m.OTDI.Text(); ok {
			a.same("text", words(a.Fields, "data")+words(a.Fields, "digits"), `"`+text+`"`)
		}
		if m.State != nil {
			a.meanings(map[string]string{"call state": m.State.String()})
		}
		blocks = append(blocks, inFrame(data))
	}
	if len(blocks) != known {
		t.Errorf("%d messages were built", len(blocks))
	}
	holdAgainstTshark(t, l3test.FACCH, DCCH, blocks)
}

func TestEveryCCMessage(t *testing.T) {
	number := cc.Number{Type: 1, Plan: 1, Digits: "49301*#"}
	for kind := range cc.Type(0x40) {
		for d, direction := range map[cc.Direction]Direction{cc.Uplink: Uplink, cc.Downlink: Downlink} {
			outline := kind.Outline(d)
			if outline == nil || outline.Route&map[cc.Direction]l3.Route{cc.Uplink: up, cc.Downlink: down}[d] == 0 {
				continue
			}
			full := cc.Message{
				Type: kind, Direction: d, Cause: cc.UserBusy, SecondCause: cc.TimerExpiry, Called: number, Calling: number, Connected: number,
				Bearer: []byte{0x60, 0x02, 0x80}, SecondBearer: []byte{0xa0}, HighLayer: []byte{0x91, 0x81}, Capabilities: []byte{1}, Priority: 3,
				Progress: cc.InBand, HasSignal: true, Signal: 1, Facility: must(ParseHex("a203020107")), SSVersion: []byte{1},
				UserUser: []byte{uus.IA5, 'h', 'i'}, MoreData: true, State: cc.Active, Key: '5',
			}
			if kind != cc.Facility && !slices.ContainsFunc(outline.Optional, func(t l3.Tagged) bool { return t.Name == "facility" }) {
				full.Facility = nil
			}
			if kind.UserDataLimit() == 0 {
				full.UserUser = nil
			}
			data := must(full.AppendBinary(nil))
			a, m := agreement{t, Explain(data, Message, direction)}, must(cc.Decode(data, d))
			a.same("fault", a.Fault, (*Fault)(nil))
			a.same("something left over", strings.Contains(a.String(), "further bits") || strings.Contains(a.String(), "not known here"), false)
			a.same("a clause", strings.HasPrefix(outline.Clause, l3.TS24008+"9.3."), true)
			a.numbers(a.Fields, map[string]int{
				"cause": int(m.Cause), "priority": int(m.Priority), "description": int(m.Progress), "state": int(m.State),
				"invoke ID": 7 * one(m.Facility != nil), "keypad facility": int(m.Key), "protocol of the data": uus.IA5 * one(m.UserUser != nil),
			})
			a.meanings(map[string]string{
				"called party number": m.Called.String(), "calling party number": m.Calling.String(), "connected number": m.Connected.String(),
			})
		}
	}
}

func TestTsharkReadsDedicatedMessagesAlike(t *testing.T) {
	const classmark, identity = " 03 531c82 ", " 05 f4 01020304 "
	var blocks [][]byte
	for text := range strings.SplitSeq("05 01 53"+identity+"|05 02 00f110 0017 17"+identity+"a1|05 04 0b|05 08 72 00f110 0017 53"+identity+
		"|05 11|05 12 01 000102030405060708090a0b0c0d0e0f|05 14 01020304 21 04 05060708|05 1c 14|05 18 01|05 19"+identity+
		"|05 1a 00f110 0017"+identity+"|05 1b|05 21|05 22 21|05 23|05 24 7a"+classmark+identity+"83|05 29 06|05 31 61|05 32 46 00"+
		"|06 27 07"+classmark+identity+"|06 16"+classmark+"|06 29 00|06 2f 09|06 2c 00|06 28 03|06 12 61|06 0e 05|06 32|06 13"+
		"|06 10 0be3c0 01|06 17 0be3c0 01|06 2e 0be3c0 05 63 01|06 2b c9c0 0be3c0 2a 07 d0|06 0d 05"+
		"|06 15 2a 29 24 54 08 90 00000000 000000000000|03 25 02 e091|03 03 02 e288|03 3a 10 a10e 020109 020176 3006 800103 8101ff", "|") {
		data := must(ParseHex(text))
		sound(t, data, Message)
		blocks = append(blocks, inFrame(data))
	}
	holdAgainstTshark(t, l3test.FACCH, DCCH, blocks)
}
