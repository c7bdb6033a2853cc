package core

import (
	"encoding/hex"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/explain"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/speech"
)

// A layer3 is the content of a bssap.Direct.
type layer3 struct {
	message   []byte
	direction cc.Direction
}

// describe returns a message's name, as the standards have it, and its fields.
func describe(message any) (string, []Field) {
	switch m := message.(type) {
	case bssap.Complete:
		name, fields := describeLayer3(m.Message, cc.Uplink)
		return "COMPLETE LAYER 3 INFORMATION", append([]Field{{"connection", m.Connection}, {"message", name}}, fields...)
	case layer3:
		return describeLayer3(m.message, m.direction)
	case cc.Message: // stands for what one MSC tells another of a point-to-point call
		return describeCC(m)
	case bssap.Page:
		m.TMSI = nil
		return "PAGING", fieldsOf(m)
	case bssap.UplinkRequest:
		return "UPLINK REQUEST", []Field{{"connection", m.Connection}, {"reference", m.Reference}}
	case bssap.Uplink:
		if m.Free {
			return "UPLINK RELEASE COMMAND", []Field{{"reference", m.Reference}}
		}
		return "UPLINK SEIZED COMMAND", []Field{{"reference", m.Reference}}
	case bssap.StartCall:
		return "VBS ASSIGNMENT REQUEST", fieldsOf(m)
	case bssap.CallState:
		reference := Field{"reference", m.Reference}
		if m.State == bssap.OnDemand {
			return "VBS ASSIGNMENT COMPLETE", []Field{reference, {"on_demand", true}}
		}
		return "VBS ASSIGNMENT " + outcome(m.State == bssap.Established), []Field{reference}
	case bssap.EndCall, bssap.Clear:
		return "CLEAR COMMAND", fieldsOf(m)
	case bssap.Lost:
		if m.Cause == bssap.UplinkReleased {
			return "UPLINK RELEASE INDICATION", []Field{{"connection", m.Connection}}
		}
		return "CLEAR REQUEST", fieldsOf(m)
	case bssap.Cipher:
		return "CIPHER MODE COMMAND", fieldsOf(m)
	case bssap.Ciphered:
		return "CIPHER MODE COMPLETE", fieldsOf(m)
	case bssap.Assign:
		return "ASSIGNMENT REQUEST", fieldsOf(m)
	case bssap.Assigned:
		return "ASSIGNMENT " + outcome(m.OK), []Field{{"connection", m.Connection}}
	case bssap.Handover:
		return "HANDOVER COMMAND", fieldsOf(m)
	case bssap.HandedOver:
		return "HANDOVER " + outcome(m.OK), []Field{{"connection", m.Connection}}
	case dispatch.Dialled:
		return "SETUP", []Field{{"called", m.To}}
	case dispatch.Ring:
		return "SETUP", fieldsOf(Setup{CLI: m.From, OTDI: m.Text})
	case dispatch.Answer:
		return "CONNECT", nil
	case dispatch.Hangup:
		return "RELEASE", []Field{{"cause", m.Cause.String()}}
	case dispatch.Digit:
		return "DTMF", []Field{{"digit", string(rune(m.Key))}}
	}
	return strings.ToUpper(splitWords(reflect.TypeOf(message).Name(), " ")), fieldsOf(message)
}

// describeLayer3 gives no field of an MM message, because most of them belong to authentication.
func describeLayer3(message []byte, direction cc.Direction) (string, []Field) {
	if name, ok := explain.NameMM(message); ok {
		return name, nil
	}
	if _, ok := senderOf(message, rrcode.PagingResponse); ok {
		return "PAGING RESPONSE", nil
	}
	if m, err := cc.Decode(message, direction); err == nil {
		return describeCC(m)
	}
	m, err := bcc.Decode(message)
	if err != nil {
		return "UNKNOWN MESSAGE", []Field{{"header", hex.EncodeToString(message[:min(2, len(message))])}}
	}
	return m.Type.String(), fieldsOf(struct {
		Reference  bcc.Reference
		Priority   bcc.Priority
		OTDI       string
		Cause      bcc.Cause
		Attributes *bcc.Attributes
	}{m.Reference, m.Priority, otdiText(m.OTDI), m.Cause, m.Attributes})
}

func outcome(ok bool) string {
	if ok {
		return "COMPLETE"
	}
	return "FAILURE"
}

// fieldsOf returns the fields of a struct that are set, but for keys and for what the sender's and the
// receiver's names already tell.
func fieldsOf(message any) (fields []Field) {
	v := reflect.ValueOf(message)
	for _, f := range reflect.VisibleFields(v.Type()) {
		value := v.FieldByIndex(f.Index)
		if f.Anonymous && value.Kind() == reflect.Struct || !f.IsExported() || value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0 {
			continue
		}
		field := Field{strings.ToLower(splitWords(f.Name, "_")), reflect.Indirect(value).Interface()}
		switch x := field.Value.(type) {
		case mm.Key:
			continue
		case bssap.Cell:
			if f.Name == "Cell" && value.Kind() != reflect.Pointer {
				continue
			}
		case speech.Codec: // as the network file has it
			field = Field{strings.ReplaceAll(x.Title(), " ", "_"), true}
		case fmt.Stringer:
			field.Value = x.String()
		}
		fields = append(fields, field)
	}
	return fields
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)

// splitWords parts "GCRInterrogationAck" into its three words.
func splitWords(name, separator string) string {
	return wordStart.ReplaceAllString(name, "${1}${3}"+separator+"${2}${4}")
}
