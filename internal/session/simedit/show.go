package simedit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/session"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/printable"
)

// A view is what may be shown of a card, in order.
type view []struct {
	name, label string // in JSON, and in the table, which has a row for each text or list of texts
	value       any    // an empty string is left out of both
	none        string // what the table has in place of no value
}

type groupView struct {
	ID        bcc.GroupID `json:"id"`
	Name      string      `json:"name,omitempty"`
	Service   string      `json:"service,omitempty"`
	Active    bool        `json:"active"`
	Originate bool        `json:"originate"`
	SupraPLMN bool        `json:"supra_plmn,omitempty"`
	Cipher    string      `json:"cipher,omitempty"` // only with keys
	Keys      []int       `json:"keys,omitempty"`   // their numbers
}

func viewOfGroup(g *sim.Group) groupView {
	v := groupView{ID: g.ID, Name: g.Name, Service: g.Service, Active: g.Active, Originate: g.Originate, SupraPLMN: g.SupraPLMN, Keys: g.KeyNumbers()}
	if v.Keys != nil {
		v.Cipher = g.Cipher()
	}
	return v
}

func when(present bool, text string) string {
	if !present {
		return ""
	}
	return text
}

func (v groupView) String() string {
	text := when(v.Name != "", v.Name+": ") + cmp.Or(when(v.Active, "active"), "inactive")
	text += when(v.Originate, ", may originate")
	text += when(v.Service != "", ", only "+v.Service)
	text += when(v.SupraPLMN, ", supra-PLMN")
	text += when(v.Keys != nil, ", "+v.Cipher+" with")
	for _, number := range v.Keys {
		text += " " + sim.KeyName(number)
	}
	return text
}

func viewOf(card *sim.Card, groups []groupView) view {
	keys := []string{when(card.K.IsSet(), "k"), when(card.OPc.IsSet(), "opc"), when(card.OP.IsSet(), "op"), when(card.State.HasKey, "kc")}
	keys = slices.DeleteFunc(keys, func(name string) bool { return name == "" })
	return view{
		{"imsi", "IMSI", card.IMSI, "none: it can only listen"},
		{"keys", "Keys", keys, "none"},
		{"imeisv", "IMEISV", card.IMEISV(), ""},
		{"home", "Home network", card.Home, ""},
		{"auto_answer", "Auto answer from", card.AutoAnswer(), ""},
		{"acknowledge_to", "Acknowledges to", card.AcknowledgeTo, ""},
		{"acknowledge_form", "Acknowledge form", when(card.RailwayForm, "railway"), ""},
		{"functional_number", "Functional number", card.FunctionalNumber, ""},
		{"transmit_networks", "May transmit on", append([]string{}, card.TransmitNetworks...), "no network"},
		{"bcc_release", "BCC release", cmp.Or(when(card.Release96, "96"), "current"), ""},
		{"groups", "", groups, ""},
		{"status", "Registration", card.Status(), ""},
		{"lai", "Location area", when(card.State.LAI != mm.LAI{}, card.State.LAI.String()), ""},
		{"tmsi", "TMSI", when(card.State.HasTMSI, fmt.Sprintf("%08x", card.State.TMSI)), ""},
		{"sqn", "", card.State.SQN, ""},
	}
}

// MarshalJSON keeps the order, as a map would not.
func (v view) MarshalJSON() ([]byte, error) {
	object := []byte(`{"event":"sim"`)
	for _, item := range v {
		if item.value != "" {
			value, _ := json.Marshal(item.value) // it is plain data
			object = fmt.Appendf(object, ",%q:%s", item.name, value)
		}
	}
	return append(object, '}'), nil
}

func (c *Command) show() error {
	card, err := session.LoadSIM(c.path)
	if err != nil {
		return err
	}
	groups := []groupView{}
	for _, g := range card.Groups {
		groups = append(groups, viewOfGroup(&g))
	}
	if c.JSON {
		return cli.Failed(printable.WriteJSON(os.Stdout, viewOf(card, groups)))
	}
	return cli.Failed(viewOf(card, groups).print(groups))
}

func (v view) print(groups []groupView) error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	row := func(name, value string) {
		if value != "" {
			fmt.Fprintf(table, "%s\t%s\n", name, printable.Text(value))
		}
	}
	for _, item := range v {
		switch value := item.value.(type) {
		case string:
			row(item.label, cmp.Or(value, item.none))
		case []string:
			row(item.label, cmp.Or(strings.Join(value, ", "), item.none))
		}
	}
	if len(groups) == 0 {
		row("Groups", "none")
	}
	for _, g := range groups {
		row("Group "+string(g.ID), g.String())
	}
	return table.Flush()
}
