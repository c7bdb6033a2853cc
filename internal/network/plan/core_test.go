package plan

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

const (
	coreKey        = "000102030405060708090a0b0c0d0e0f"
	coreSubscriber = "[[subscriber]]\nimsi = '001010000000001'\nk = '" + coreKey + "'\nopc = '" + coreKey + "'\n"
	coreEntry      = "[[register]]\nreference = 12299\n"
	coreMSC        = "[[msc]]\nname = 'A'\n"
)

func checkCoreOf(t *testing.T, text string) (*Network, error) {
	t.Helper()
	n := &Network{Cells: []Cell{{CI: 1}, {CI: 2}}}
	if err := toml.Unmarshal([]byte(text), n); err != nil {
		t.Fatal(err)
	}
	if err := firstMistake(n.checkCore); err != nil {
		return nil, err
	}
	return n, firstMistake(n.checkTelephony)
}

func TestCoreDefaults(t *testing.T) {
	other := strings.Replace(coreSubscriber, "001'", "002'", 1)
	n, err := checkCoreOf(t, coreEntry+coreSubscriber+"groups = ['299']\n"+other+"groups = ['299']\noriginate = []")
	if err != nil {
		t.Fatal(err)
	}
	if want := (Entry{Reference: 12299, Group: "12299", Cells: []int{1, 2}, Anchor: "A"}); !reflect.DeepEqual(n.Register[0], want) {
		t.Errorf("got %+v, want %+v", n.Register[0], want)
	}
	if len(n.Subscribers[0].Originate) != 1 || len(n.Subscribers[1].Originate) != 0 {
		t.Errorf("they may call %v and %v", n.Subscribers[0].Originate, n.Subscribers[1].Originate)
	}
	if s := n.Subscribers[1]; s.Number != "2002" || len(s.UUS) != 3 || len(n.MSCs[0].UUS) != 3 || n.Centre.Number != "1612" {
		t.Errorf("got %+v, %+v and %+v", s, n.MSCs[0], n.Centre)
	}
}

func TestCoreMistakesNameTheirPlaceAndNoKey(t *testing.T) {
	for text, place := range map[string]string{
		"[[msc]]":                    "[msc 0]",
		coreMSC + coreMSC:            "[msc 1 name]",
		coreMSC + "end_keys = '1x1'": "[msc 0 end_keys]",
		coreMSC + "cipher = 2":       "[msc 0 cipher]",
		"[[register]]":               "[register 0 reference]",
		coreEntry + coreEntry:        "[register 1 reference]",
		coreEntry + "group = '298'":  "[register 0 group]",
		coreEntry + "cells = []":     "[register 0 cells]",
		coreEntry + "cells = [3]":    "[register 0 cells]",
		coreEntry + "cells = [1, 1]": "[register 0 cells]",
		coreEntry + "anchor = 'B'":   "[register 0 anchor]",
		coreEntry + "priority = '5'": "[register 0 priority]",
		coreEntry + "key_number = 1": "[register 0 key]",

		coreEntry + "key = '" + coreKey + "'":                            "[register 0 key]",
		coreEntry + "key = '" + coreKey[:16] + "'\nalgorithm = 2":        "[register 0 algorithm]",
		"[[subscriber]]\nimsi = '" + coreKey + "'":                       "[subscriber 0 imsi]",
		coreSubscriber + coreSubscriber:                                  "[subscriber 1 imsi]",
		strings.Replace(coreSubscriber, "0f'", "0'", 1):                  "[subscriber 0 k]",
		coreSubscriber + "groups = ['299']\noriginate = ['300']":         "[subscriber 0 originate]",
		coreSubscriber + "groups = [" + strings.Repeat("'1',", 51) + "]": "[subscriber 0 groups]",

		coreSubscriber + "number = '1612'":    "[subscriber 0 number]",
		coreSubscriber + "priority = 'B'":     "[subscriber 0 priority]",
		coreSubscriber + "max_priority = 'C'": "[subscriber 0 max_priority]",
		"acknowledgements.nack = [1, 3]":      "[acknowledgements nack]",

		coreSubscriber + "number = '2002'\n" + strings.Replace(coreSubscriber, "001'", "002'", 1): "[subscriber 1]",
	} {
		_, err := checkCoreOf(t, text)
		if m, ok := errors.AsType[*valueError](err); !ok || fmt.Sprint(m.Path) != place || strings.Contains(m.Text, coreKey[:12]) {
			t.Errorf("%q: got %#v, want a mistake at %s", text, err, place)
		}
	}
}
