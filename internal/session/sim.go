package session

import (
	"fmt"
	"os"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/hw"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/output"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/support/cli"
)

// A SIM is the card that a session runs with.
type SIM struct {
	Path   string    // empty for a card that is built in
	Card   *sim.Card // nil without one
	keeper *sim.Keeper
}

// LoadSIM reads a SIM file, and tells the user if it is not private.
func LoadSIM(path string) (*sim.Card, error) {
	card, warning, err := sim.Load(path)
	fmt.Fprint(os.Stderr, cli.Message(Program, warning))
	return card, cli.Failed(err)
}

// LoadToTransmit is Load for a purpose that needs to transmit. It refuses that unless there is a SIM, the source with
// this name can send, and for a radio the user has asked for that.
func (s *Session) LoadToTransmit(purpose, name string, source *Source) error {
	switch {
	case s.SIM.Path == "":
		return fmt.Errorf("%s needs --sim FILE; 'vbs-ms sim FILE create' makes one", purpose)
	case !IsLive(name) || strings.HasPrefix(strings.ToLower(name), "rtl"):
		return fmt.Errorf("%q cannot transmit: %s needs air://HOST:PORT, uhd or soapy", name, purpose)
	case hw.IsRadio(name) && !source.Radio.Transmit:
		return fmt.Errorf("%s through a radio goes on the air, which needs a licence or a shielded set-up: add --transmit", purpose)
	}
	return s.Load(name)
}

// CheckCaller refuses a call to a group that the subscriber may not call.
func (s *SIM) CheckCaller(request bcc.Request) error {
	switch g, group := s.Card.GroupToCall(request), request.Group; {
	case g == nil || !g.Originate: // TS 03.69 clause 4.2.1.1
		return fmt.Errorf("%q does not entitle its subscriber to call group %s: it needs that [[group]] with originate = true, and with no other service", s.Path, group)
	case !g.Active: // clause 11.2
		return fmt.Errorf("group %s is not active: 'vbs-ms sim %s activate %[1]s' switches it on", group, s.Path)
	}
	return s.CheckIdentity()
}

// CheckIdentity says what the SIM lacks for registering.
func (s *SIM) CheckIdentity() error {
	if _, err := s.Card.Subscriber(); err != nil {
		return fmt.Errorf("%q: %w", s.Path, err)
	}
	return nil
}

// insert gives the handset the SIM, and lets it register if the input can transmit and the SIM has an identity.
func (s *SIM) insert(config *ms.Config, in *Input, out *output.Outputs) error {
	if s.Card == nil {
		return nil
	}
	config.Card = s.Card
	registers := in.Transmitter != nil && s.Card.IMSI != ""
	identity, err := s.Card.Subscriber()
	if registers && err != nil {
		return fmt.Errorf("%q: %w", s.Path, err)
	}
	store := func(mm.Stored) {}
	if s.Path != "" {
		s.keeper = sim.Keep(s.Path, s.Card, func(err error) { out.Warn("%v", err) })
		store = s.keeper.Store
	}
	if registers {
		config.Transmitter = in.Transmitter
		config.Subscription = &ms.Subscription{
			EnhancedFullRate: speech.EnhancedFullRate.Speakable(),
			MM:               identity,
			Store:            store,
			// The SIM limits the networks that a radio may transmit to, but not the virtual air.
			MayTransmit: func(mcc, mnc string) bool { return in.Radio == nil || s.Card.MayTransmit(mcc, mnc) },
		}
	}
	return nil
}

// handle saves the groups that the user switches on and off.
func (s *SIM) handle(e event.Event) {
	if group, ok := e.(*event.Group); ok && s.keeper != nil {
		s.keeper.SetActive(bcc.GroupID(group.ID), group.Active)
	}
}

// close waits until the SIM is saved.
func (s *SIM) close() {
	if s.keeper != nil {
		s.keeper.Close()
	}
}
