package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/uus"
	"vbs-ms/internal/ms/command"
)

const dataHelp = `DATA is ASCII text, or hex:DIGITS. For UUS2 and UUS3, more: before either marks More Data.
SERVICES is a list of UUS services, such as 1,3.`

// telephoneFlags say how point-to-point calls are handled.
type telephoneFlags struct {
	priority bcc.Priority
	answer   bool
	ring     time.Duration

	greeting, farewell, alerting, active []string
	request, require, reject, ignore     services
	later                                bool
}

// services is a set of UUS services, indexed by service - 1.
type services [3]bool

func (s *services) add(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		digit := strings.TrimPrefix(strings.ToLower(strings.TrimSpace(word)), "uus")
		if digit != "1" && digit != "2" && digit != "3" {
			return errors.New("give 1, 2 or 3, or a list such as 1,3")
		}
		s[digit[0]-'1'] = true
	}
	return nil
}

func definePriority(flags *pflag.FlagSet, whose string, priority *bcc.Priority) {
	flags.Func("priority", whose+" priority `P`: 4 (the lowest) to 0, B or A", func(text string) (err error) {
		*priority, err = bcc.ParsePriority(text)
		return err
	})
}

func (f *telephoneFlags) define(flags *pflag.FlagSet) {
	definePriority(flags, "a dialled call's", &f.priority)
	flags.StringArrayVar(&f.greeting, "uus", nil, "send `DATA` in the set-up, or in the answer to one (UUS1)")
	flags.StringArrayVar(&f.farewell, "uus-clear", nil, "send `DATA` on hanging up (UUS1)")
	flags.StringArrayVar(&f.alerting, "uus2", nil, "send `DATA` while it rings; at most twice")
	flags.StringArrayVar(&f.active, "uus3", nil, "send `DATA` once connected; repeatable")
	flags.Func("uus-request", "ask for `SERVICES` when dialling, but call without them too", f.request.add)
	flags.Func("uus-require", "ask for `SERVICES` when dialling, and give up without them", f.require.add)
	flags.BoolVar(&f.later, "uus-later", false, "ask for UUS3 once connected, not in the set-up")
	flags.Func("uus-reject", "reject the other party's requests for `SERVICES`", f.reject.add)
	flags.Func("uus-ignore", "leave the other party's requests for `SERVICES` unanswered", f.ignore.add)
}

// longestRing is the least time for which a network lets it ring: T301 of TS 24.008 table 11.4.
const longestRing = 180

func (f *telephoneFlags) defineAnswering(flags *pflag.FlagSet) {
	flags.BoolVar(&f.answer, "answer", false, "answer point-to-point calls, and open the microphone for them")
	flags.Func("ring", "with --answer, let it ring for `SECONDS` first", parseSeconds(&f.ring, 0, longestRing))
}

// fill refuses what cannot be sent, and flags that contradict each other.
func (f *telephoneFlags) fill(t *command.Telephony) error {
	t.Priority, t.Ring = f.priority, f.ring
	if f.answer {
		t.Answering = command.Automatic
	}
	if err := f.fillData(t); err != nil {
		return err
	}
	implied := services{false, len(t.Alerting) > 0, len(t.Active) > 0}
	for i := range t.Needs {
		switch {
		case f.request[i] && f.require[i]:
			return fmt.Errorf("service %d is in both --uus-request and --uus-require", i+1)
		case f.require[i]:
			t.Needs[i] = uus.Required
		case f.request[i] || implied[i]:
			t.Needs[i] = uus.Optional
		}
		switch {
		case f.reject[i] && f.ignore[i]:
			return fmt.Errorf("service %d is in both --uus-reject and --uus-ignore", i+1)
		case f.reject[i]:
			t.Stances[i] = uus.Reject
		case f.ignore[i]:
			t.Stances[i] = uus.Ignore
		}
	}
	if f.later {
		if f.require[2] {
			return errors.New("UUS3 can be required only in the set-up: leave out --uus-later, or the 3 of --uus-require")
		}
		t.Needs[2] = uus.Later
	}
	return nil
}

func (f *telephoneFlags) fillData(t *command.Telephony) error {
	var errs [4]error
	t.Greeting, errs[0] = readOneData("uus", f.greeting, cc.MaxSetupUserData)
	t.Farewell, errs[1] = readOneData("uus-clear", f.farewell, cc.MaxUserData)
	t.Alerting, errs[2] = readData("uus2", f.alerting, cc.MaxUserData)
	t.Active, errs[3] = readData("uus3", f.active, cc.MaxUserData)
	if len(t.Alerting) > uus.MaxAlertingMessages {
		return fmt.Errorf("--uus2: the limit is %d messages each way; --uus3 has none", uus.MaxAlertingMessages)
	}
	return errors.Join(errs[:]...)
}

func readData(flag string, written []string, limit int) (all []command.Data, _ error) {
	for _, w := range written {
		data, err := command.ParseData(w, limit)
		if err != nil {
			return nil, fmt.Errorf("--%s: %w", flag, err)
		}
		all = append(all, data)
	}
	return all, nil
}

// readOneData returns the data of a flag for UUS1, or nil.
func readOneData(flag string, written []string, limit int) (*command.Data, error) {
	switch all, err := readData(flag, written, limit); {
	case len(all) == 0:
		return nil, err
	case len(all) > 1 || all[0].More:
		return nil, fmt.Errorf("--%s takes one piece of data, without more: before it; --uus2 and --uus3 take several", flag)
	default:
		return &all[0], nil
	}
}
