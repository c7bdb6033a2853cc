package ui

import (
	"cmp"
	"fmt"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/ms/command"
)

func (m *model) press(key tea.KeyPressMsg) tea.Cmd {
	name := key.String()
	m.warned, m.lastKey = m.warned && name == m.lastKey, name
	switch {
	case name == "ctrl+c", name == "q" && m.asking == "":
		return tea.Quit
	case name == "ctrl+z":
		return tea.Suspend
	case name == "ctrl+l":
		return tea.ClearScreen
	case m.asking != "":
		m.edit(key)
	case m.helping:
		m.helping = false
	case m.listing:
		m.pressInPast(name)
	default:
		m.say(plain, "")
		m.act(name)
	}
	return nil
}

func (m *model) act(key string) {
	s := m.screen
	switch key {
	case "?", "f1":
		m.helping = true
	case "up", "k":
		m.move(-1)
	case "down", "j":
		m.move(+1)
	case "+", "=", "right":
		s.volume.Store(min(s.volume.Load()+1, topVolume))
		s.muted.Store(false)
	case "-", "left":
		s.volume.Store(max(s.volume.Load()-1, 1))
	case "l":
		m.showPast(true)
	case "p":
		m.say(plain, s.config.Replay())
	case "m":
		s.muted.Store(!s.muted.Load())
	case "M":
		if m.own.stage < talking {
			m.say(warning, "The microphone is open only while you talk.")
		} else {
			s.mutedMike.Store(!s.mutedMike.Load())
		}
	case "enter", "x", "r", "space":
		if m.running() {
			m.listen(key)
		}
	case "c", "g", "t", "d", "a", "s", "h":
		if why := s.config.Voiceless; why != "" {
			m.say(warning, "Listening only: "+why+".")
		} else if m.running() {
			m.telephone(key)
		}
	}
}

func (m *model) running() bool {
	if m.ended {
		m.say(warning, "The source has ended.")
	}
	return !m.ended
}

// listen takes the keys for the calls of others. Where the selected row does not fit, the handset chooses the call.
func (m *model) listen(key string) {
	r := m.current()
	var reference uint32
	if r.call != nil {
		reference = r.call.Reference
	}
	switch {
	case key == "enter" && r.call != nil && r.switchedOff():
		m.sayOff(r.group)
	case key == "enter":
		m.send(command.Command{Verb: command.Join, Reference: reference})
	case key == "x":
		m.send(command.Command{Verb: command.Deselect, Reference: reference})
	case key == "r" && r.deselected():
		m.send(command.Command{Verb: command.Reselect, Reference: reference})
	case key == "r":
		m.send(command.Command{Verb: command.Reselect})
	case !m.hasGroup(r):
	case r.group.Active:
		m.send(command.Command{Verb: command.Deactivate, Group: r.group.ID})
	default:
		m.send(command.Command{Verb: command.Activate, Group: r.group.ID})
	}
}

func (m *model) hasGroup(r row) bool {
	if len(m.groups) == 0 {
		m.say(warning, "There are no groups: they come from the SIM, given by --sim FILE.")
	} else if r.group == nil {
		m.say(warning, "Select one of your groups first.")
	}
	return r.group != nil
}

func (m *model) telephone(key string) {
	switch key {
	case "c":
		m.callGroup(m.current(), key, command.Call)
	case "g":
		m.callGroup(m.current(), key, command.GroupCall)
	case "t":
		if m.own.groupCall && m.own.bcc != bcc.ConnectionPending && m.own.bcc != bcc.Initiated {
			m.send(command.Command{Verb: command.Over})
		} else {
			m.send(command.Command{Verb: command.Talk})
		}
	case "a":
		m.beginCall(command.Command{Verb: command.Answer})
	case "h":
		m.send(command.Command{Verb: command.Hangup})
	case "d":
		m.ask(command.Dial, "Dial: ", m.number)
	case "s":
		m.ask(command.Send, "Send: ", "")
	}
}

func (m *model) sayOff(g *Group) { m.say(warning, g.title()+" is switched off: space turns it on.") }

func (m *model) callGroup(r row, key string, verb command.Verb) {
	if !m.hasGroup(r) {
		return
	}
	again := m.warned
	if r.switchedOff() {
		m.sayOff(r.group)
	} else if err := m.confirm(key); err != nil {
		m.say(warning, err.Error())
	} else if !again { // only the network knows a group's priority, so any may be an emergency
		m.warned = true
		m.say(warning, "press "+key+" again to call everyone in "+r.group.title())
	} else {
		m.beginCall(command.Command{Verb: verb, Group: r.group.ID})
	}
}

// confirm refuses the first press of a key that would leave an emergency call.
func (m *model) confirm(key string) error {
	c := m.audible()
	m.warned = !m.warned && c != nil && c.urgent()
	if m.warned {
		return fmt.Errorf("press %s again to leave %s, a call of priority %s", key, c.title(), c.Priority)
	}
	return nil
}

func (m *model) beginCall(c command.Command) {
	m.screen.change(func(s *state) { s.wantsCall = true })
	m.send(c)
}

func (m *model) ask(verb command.Verb, prompt, offered string) {
	const longest = 4 * cc.MaxUserData // as hex, with separators
	m.asking, m.mistake, m.field = verb, "", textinput.New()
	m.field.Prompt, m.field.Placeholder, m.field.CharLimit = prompt, offered, longest
	m.field.KeyMap.Paste.SetEnabled(false) // it would start a clipboard program; the terminal's own paste works
	m.field.SetStyles(textinput.Styles{Focused: textinput.StyleState{Prompt: m.styles[strong], Placeholder: m.styles[quiet]}})
	m.field.SetWidth(leastWidth - len(prompt) - 3)
	m.field.Focus()
}

func (m *model) edit(key tea.KeyPressMsg) {
	m.mistake = ""
	switch key.String() {
	case "esc":
		m.asking = ""
	case "enter":
		if err := m.submit(cmp.Or(m.field.Value(), m.field.Placeholder)); err != nil {
			m.mistake = clean(err.Error())
		} else {
			m.asking = ""
		}
	default:
		m.field, _ = m.field.Update(key)
	}
}

func (m *model) submit(text string) error {
	if m.asking == command.Dial {
		number := strings.ReplaceAll(text, " ", "")
		if _, err := cc.ParseNumber(number); err != nil {
			return err
		}
		if err := m.confirm("enter"); err != nil {
			return err
		}
		m.number = number
		m.beginCall(command.Command{Verb: command.Dial, Number: number})
		return nil
	}
	data, err := command.ParseData(text, cc.MaxUserData)
	if err != nil {
		return err
	}
	if m.own.line == 0 {
		m.say(plain, "It will go with your next call.")
	}
	label := "queued"
	if m.own.stage == talking {
		label = "you"
	}
	m.screen.change(func(s *state) { s.log(plain, `%s: "%s"`, label, text) })
	m.send(command.Command{Verb: command.Send, Data: &data})
	return nil
}

func (m *model) send(c command.Command) {
	select {
	case m.screen.commands <- c:
	default:
		m.say(warning, "The handset takes no commands at the moment.")
	}
}

func (m *model) say(t tone, text string) { m.screen.change(func(s *state) { s.flash(t, text) }) }
