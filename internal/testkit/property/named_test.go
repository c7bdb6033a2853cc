package property

import (
	"slices"
	"strings"
	"testing"

	"vbs-ms/internal/ms/event"
)

// These have failed once, and are as shrink has left them.
var named = map[string]scenario{
	"the user joins another call in the first turn of a group call": {
		Cells:  []cellPlan{{Slots: 1, Phase: 25, Period: 1}},
		Groups: []groupPlan{{GroupCall: true}, {Priority: 2, GroupCall: true, Absent: 1}},
		Calls:  []callPlan{{At: 438, Wait: 65, Frames: 25}},
		Acts:   []act{{At: 445, Verb: "group-call", Group: 1}, {At: 492, Verb: "join"}, {At: 505, Verb: "talk"}}, Subscriber: true, SetUp: 30,
	},
	"a lower call waits while the priority of the user's group call is unknown": {
		Cells:  []cellPlan{{Slots: 1, Phase: 36, Period: 8}, {Level: -4, Slots: 3, Phase: 32, Period: 2}},
		Groups: []groupPlan{{Priority: 5, GroupCall: true, Absent: 1}, {Priority: 1, GroupCall: true, Absent: 2}},
		Calls:  []callPlan{{At: 446, Group: 1, Wait: 208, Frames: 50}},
		Acts:   []act{{At: 447, Verb: "group-call"}}, Subscriber: true, BareConnect: true, SetUp: 5,
	},
	"a talker's call moves to another cell in a fade": {
		Cells:  []cellPlan{{Slots: 2, Phase: 14, Lag: 9, Period: 1, DTX: true}, {Level: -6, Slots: 1, Phase: 1, Lag: 9, Period: 1}},
		Groups: []groupPlan{{Priority: 5, GroupCall: true}},
		Calls:  []callPlan{{At: 141, Wait: 183, Frames: 50}},
		Fades:  []fade{{At: 322, Ticks: 50}},
		Acts:   []act{{At: 243, Verb: "talk"}}, Subscriber: true,
	},
	"a talker's call moves when its channel is pre-empted": {
		Cells:  []cellPlan{{Slots: 1, Phase: 44, Period: 2}, {Level: -4, Slots: 3, Phase: 24, Lag: 9, Period: 16, DTX: true}},
		Groups: []groupPlan{{GroupCall: true}, {Priority: 1, GroupCall: true}},
		Calls:  []callPlan{{At: 137, Wait: 231, Frames: 200}, {At: 410, Group: 1, Wait: 111, Frames: 25}},
		Acts:   []act{{At: 320, Verb: "talk"}}, Subscriber: true,
	},
	"a neighbour's channel was released more than a second ago": {
		Cells:  []cellPlan{{Slots: 3, Phase: 13, Period: 1, DTX: true}, {Level: -4, Slots: 3, Phase: 41, Lag: 9, Period: 1}},
		Groups: []groupPlan{{Half: true}, {Priority: 2, Half: true}},
		Calls:  []callPlan{{At: 62, Wait: 50, Frames: 25}, {At: 189, Group: 1, Wait: 15, Frames: 50, Late: 50}},
		Fades:  []fade{{At: 150, Cell: 1, Ticks: 30}}, All: true,
	},
	"the user's own call has no priority, and is connected before it is notified": {
		Cells:  []cellPlan{{Slots: 3, Phase: 18, Period: 1, DTX: true, NoNLN: true}},
		Groups: []groupPlan{{Priority: 5, Half: true}, {}},
		Calls:  []callPlan{{At: 149, Wait: 5, Frames: 200}},
		Acts:   []act{{At: 145, Verb: "call", Group: 1}}, Subscriber: true, SetUp: 5,
	},
	"a call is joined again in a cell that lags": {
		Cells:  []cellPlan{{Slots: 2, Phase: 19, Lag: 2, Period: 1}, {Slots: 2, Phase: 15, Lag: 9, Period: 1, DTX: true}},
		Groups: []groupPlan{{Priority: 3, Half: true}, {Priority: 2}},
		Calls:  []callPlan{{At: 482, Wait: 50, Frames: 50, Late: 50}, {At: 499, Group: 1, Wait: 15, Frames: 100}},
		Fades:  []fade{{At: 248, Ticks: 30}},
	},
	"and before that has caught up": {
		Cells:  []cellPlan{{Slots: 3, Phase: 33, Period: 1, DTX: true}, {Level: -5, Slots: 3, Phase: 20, Lag: 9, Period: 1}, {Level: -3, Slots: 1, Phase: 3, Period: 1, DTX: true}},
		Groups: []groupPlan{{Half: true, Absent: 1}, {Priority: 2}},
		Calls:  []callPlan{{At: 386, Wait: 50, Frames: 200}, {At: 440, Group: 1, Wait: 15, Frames: 100}}, All: true,
	},
	"a call escapes to a cell that has not yet sent its first frame": {
		Cells:  []cellPlan{{Slots: 1, Phase: 25, Period: 2}, {Level: -5, Slots: 2, Phase: 33, Lag: 9, Period: 8}},
		Groups: []groupPlan{{Priority: 3}, {Priority: 1}},
		Calls:  []callPlan{{At: 64, Group: 1, Wait: 15, Frames: 25}, {At: 84, Wait: 5, Frames: 200}}, All: true,
	},
	"a lost frame is sought in a lagging cell just after joining": {
		Cells:  []cellPlan{{Slots: 2, Phase: 43, Lag: 9, Period: 1}, {Level: -7, Slots: 1, Phase: 40, Period: 1, DTX: true}},
		Groups: []groupPlan{{Priority: 4, Half: true}, {Priority: 4}},
		Calls:  []callPlan{{At: 337, Wait: 50, Frames: 100}, {At: 469, Group: 1, Wait: 5, Frames: 50}},
		Fades:  []fade{{At: 164, Ticks: 100}},
	},
	"another call's frames come between two fades": {
		Cells:  []cellPlan{{Slots: 1, Period: 1, DTX: true, NoNLN: true}},
		Groups: []groupPlan{{Priority: 1, Half: true}, {Priority: 2, Half: true}},
		Calls:  []callPlan{{At: 96, Group: 1, Wait: 15, Frames: 50}, {At: 210, Wait: 50, Frames: 25}, {At: 333, Group: 1, Wait: 50, Frames: 50}},
		Fades:  []fade{{At: 270, Ticks: 100}, {At: 165, Ticks: 100}},
	},
	"the group that the user calls in a tunnel has a call already": {
		Cells:  []cellPlan{{Slots: 2, Phase: 44, Period: 1, DTX: true}},
		Groups: []groupPlan{{Priority: 5}},
		Calls:  []callPlan{{At: 575, Wait: 50, Frames: 100}},
		Fades:  []fade{{At: 286, Ticks: 300}},
		Acts:   []act{{At: 321, Verb: "call"}}, Subscriber: true, SetUp: 150,
	},
	"a call is left just after a move to a lagging cell, and joined there again": {
		Cells:  []cellPlan{{Slots: 3, Phase: 23, Period: 1, DTX: true}, {Level: -6, Slots: 3, Phase: 7, Lag: 2, Period: 1}},
		Groups: []groupPlan{{Priority: 2, Half: true}, {Priority: 4, Absent: 1}},
		Calls:  []callPlan{{At: 199, Wait: 50, Frames: 200}, {At: 269, Group: 1, Wait: 15, Frames: 25}},
		Fades:  []fade{{At: 302, Ticks: 300, Reset: true}},
	},
	"a call is pre-empted while its frames are in doubt": {
		Cells:  []cellPlan{{Slots: 3, Phase: 8, Period: 8, NoNLN: true}},
		Groups: []groupPlan{{Priority: 3, Half: true}, {Priority: 5}, {Priority: 2, Half: true, Unwanted: true}},
		Calls:  []callPlan{{At: 99, Wait: 15, Frames: 25}, {At: 208, Group: 2, Wait: 50, Frames: 200}, {At: 402, Group: 1, Wait: 5, Frames: 50}},
		Fades:  []fade{{At: 134, Ticks: 300, Reset: true}},
	},
	"the NLN has gone round since a deselected call ended": {
		Cells:  []cellPlan{{Slots: 2, Phase: 43, Period: 1, DTX: true}},
		Groups: []groupPlan{{Priority: 3}, {Priority: 3}},
		Calls:  []callPlan{{At: 213, Group: 1, Wait: 15, Frames: 50}, {At: 334, Wait: 15, Frames: 100}, {At: 533, Wait: 15, Frames: 25}, {At: 583, Group: 1, Wait: 50, Frames: 100}},
		Fades:  []fade{{At: 454, Ticks: 50, Reset: true}},
		Acts:   []act{{At: 492, Verb: "join", Group: 1}, {At: 248, Verb: "deselect", Group: 1}},
	},
	"a telephone call answers itself when the call that the user preferred is over": {
		Cells:  []cellPlan{{Slots: 3, Phase: 2, Lag: 9, Period: 1, DTX: true}},
		Groups: []groupPlan{{Priority: 4}, {Priority: 5}},
		Calls:  []callPlan{{At: 192, Wait: 5, Frames: 200}, {At: 315, Group: 1, Wait: 50, Frames: 250}},
		Dials:  []dial{{At: 372, Priority: 3}},
		Acts:   []act{{At: 366, Verb: "join"}}, Subscriber: true,
	},
	"or takes that call's place": {
		Cells:  []cellPlan{{Slots: 2, Phase: 33, Period: 1}},
		Groups: []groupPlan{{}, {Priority: 3}},
		Calls:  []callPlan{{At: 87, Group: 1, Wait: 50, Frames: 200}, {At: 200, Wait: 50, Frames: 200}},
		Dials:  []dial{{At: 194, Priority: 1}},
		Acts:   []act{{At: 238, Verb: "join"}}, Subscriber: true,
	},
	"a call is joined in the fade in which it ends": {
		Cells:  []cellPlan{{Slots: 3, Phase: 23, Period: 1, DTX: true}},
		Groups: []groupPlan{{Priority: 1}, {Priority: 4}, {Priority: 3}, {Priority: 3}},
		Calls: []callPlan{
			{At: 70, Group: 1, Wait: 5, Frames: 200}, {At: 83, Group: 2, Wait: 5, Frames: 50}, {At: 91, Group: 3, Wait: 50, Frames: 200, Late: 100},
			{At: 280, Wait: 5, Frames: 200}, {At: 293, Group: 2, Wait: 5, Frames: 25}, {At: 387, Group: 3, Wait: 50, Frames: 200, Late: 100},
		},
		Fades: []fade{{At: 306, Ticks: 50}},
	},
	"a call ends without a release, and the next has its reference": {
		Cells:  []cellPlan{{Slots: 1, Phase: 33, Period: 1, DTX: true, Abrupt: true}},
		Groups: []groupPlan{{Priority: 4}},
		Calls:  []callPlan{{At: 84, Wait: 15, Frames: 100}, {At: 248, Wait: 50, Frames: 25}},
	},
	"on another timeslot": {
		Cells:  []cellPlan{{Slots: 3, Phase: 4, Period: 1, Abrupt: true}},
		Groups: []groupPlan{{Priority: 2}},
		Calls:  []callPlan{{At: 64, Wait: 5, Frames: 25}, {At: 128, Wait: 5, Frames: 25}},
	},
	"another call has its channel before the SACCH is missed": {
		Cells:  []cellPlan{{Slots: 1, Phase: 10, Lag: 2, Period: 1, Abrupt: true}},
		Groups: []groupPlan{{Priority: 3}, {Priority: 2}},
		Calls:  []callPlan{{At: 419, Group: 1, Wait: 15, Frames: 200}, {At: 489, Wait: 5, Frames: 25}},
	},
	"or has its channel in a neighbour": {
		Cells:  []cellPlan{{Slots: 1, Phase: 6, Period: 1, Abrupt: true}, {Slots: 1, Phase: 6, Period: 1, DTX: true, Abrupt: true}},
		Groups: []groupPlan{{Priority: 4, Absent: 1}, {Priority: 5}},
		Calls:  []callPlan{{At: 432, Wait: 5, Frames: 200, Late: 100}, {At: 526, Group: 1, Wait: 15, Frames: 50}},
	},
	"a call that is never notified comes between two of one reference": {
		Cells:  []cellPlan{{Slots: 1, Phase: 27, Period: 1, DTX: true, NoNLN: true, Abrupt: true}},
		Groups: []groupPlan{{Priority: 1}, {}},
		Calls:  []callPlan{{At: 84, Group: 1, Wait: 15, Frames: 100, Late: 100}, {At: 233, Wait: 15, Frames: 50, Late: 100}, {At: 270, Group: 1, Wait: 50, Frames: 50}},
	},
	"a call moves to a lagging cell after a second without any": {
		Cells:  []cellPlan{{Slots: 2, Phase: 27, Lag: 9, Period: 1, DTX: true}, {Level: -3, Slots: 3, Phase: 45, Period: 1, DTX: true, NoNLN: true}},
		Groups: []groupPlan{{Priority: 5}},
		Calls:  []callPlan{{At: 181, Wait: 15, Frames: 200, Late: 25}},
		Fades:  []fade{{At: 344, Cell: 1, Ticks: 300, Reset: true}, {At: 247, Ticks: 100}},
	},
	"a call has ended while it waited for the user's own": {
		Cells:  []cellPlan{{Slots: 2, Phase: 23, Period: 1, DTX: true}},
		Groups: []groupPlan{{Half: true}, {Priority: 1, Half: true}},
		Calls:  []callPlan{{At: 331, Wait: 50, Frames: 25}, {At: 433, Wait: 5, Frames: 200}},
		Dials:  []dial{{At: 428, Priority: 2}},
		Acts:   []act{{At: 254, Verb: "call", Group: 1}}, Subscriber: true, SetUp: 30,
	},
	"a neighbour is the first to notify the call after a deselected one": {
		Cells:  []cellPlan{{Slots: 2, Phase: 24, Lag: 2, Period: 1, DTX: true}, {Level: -4, Slots: 2, Phase: 25, Lag: 9, Period: 1}},
		Groups: []groupPlan{{Priority: 5, Half: true}},
		Calls:  []callPlan{{At: 168, Wait: 5, Frames: 100}, {At: 373, Wait: 50, Frames: 100, Late: 25}},
		Acts:   []act{{At: 243, Verb: "deselect"}},
	},
}

func TestATalkersSignallingDoesNotDisturbAListener(t *testing.T) {
	w := play(scenario{
		Cells: []cellPlan{{Slots: 1, Period: 1, Chatter: true}}, Groups: []groupPlan{{}},
		Calls: []callPlan{{At: 100, Wait: 50, Frames: 100}}, Subscriber: true,
	})
	leaves := slices.DeleteFunc(slices.Clone(w.events), func(e event.Event) bool { return event.Name(e) != "leave" })
	if w.fault != "" || len(w.heard[0]) != 100 || len(leaves) != 1 || kindOf(leaves[0]) != "leave released" {
		t.Errorf("%d frames; %s %s\n%s", len(w.heard[0]), w.fault, w.detail, w.story())
	}
}

func TestAGroupCallOfUnknownPriorityKeepsItsUplink(t *testing.T) {
	w := play(named["a lower call waits while the priority of the user's group call is unknown"])
	if story := w.story(); !strings.Contains(story, "speak") || strings.Contains(story, "join") {
		t.Error(story)
	}
}

func TestNamedScenarios(t *testing.T) {
	for name, s := range named {
		if w := play(s); w.fault != "" {
			t.Errorf("%s: %s %s\n%s", name, w.fault, w.detail, w.story())
		}
	}
}
