package core

import (
	"encoding/hex"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/uus"
)

func describeCC(m cc.Message) (string, []Field) {
	facility, _ := uus.Describe(m.Facility)
	fields := fieldsOf(struct {
		Called, Calling, Connected string
		Priority                   bcc.Priority
		Cause                      int
		Facility                   string
		More                       bool
	}{m.Called.String(), m.Calling.String(), m.Connected.String(), bcc.Priority(m.Priority), int(m.Cause), facility, m.MoreData})
	if m.Type == cc.CongestionControl {
		fields = append(fields, Field{"ready", m.Congestion == cc.ReceiverReady})
	}
	return m.Type.String(), append(fields, userData(m.UserUser)...)
}

// userData returns the fields of a User-user element's value.
func userData(value []byte) []Field {
	switch {
	case len(value) == 0:
		return nil
	case value[0] == uus.IA5 && slices.Max(value) < 0x80:
		return []Field{{"text", string(value[1:])}}
	}
	return []Field{{"protocol", int(value[0])}, {"hex", hex.EncodeToString(value[1:])}}
}
