package plan

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/support/tomltext"
)

const frozenOPc = "101112131415161718191a1b1c1d1e1f"

// version1 is what testdata/version1.toml means.
var version1 = Network{
	Version: 1, MCC: "901", MNC: "70",
	Cells: []Cell{{
		CI: 101, LAC: 4711, MCC: "001", MNC: "001", MSC: "east", BSIC: 42, Carriers: []burst.ARFCN{600, 602}, PCS: true,
		Level: -6.5, FirstFN: 123457, Combined: true, NCHFirst: 1, NCHBlocks: 1, AccessGrantBlocks: 2, PagingMultiframes: 5,
		TrafficSlots: [][]int{{2, 3}, {2}}, TSC: new(7), Hopping: true, HSN: 21, HoppingList: NoList, DTX: true,
		OnDemand: true, NotifyFrom: "2", PageInCalls: new(false), Neighbours: []int{}, RadioLinkTimeout: 16,
		Selection: Selection{Barred: true, MinRxLev: 10, Hysteresis: new(8), Offset: 6, TemporaryOffset: 30, PenaltyTime: 40},
	}, {
		CI: 2, LAC: 1, MCC: "901", MNC: "70", MSC: "west", Carriers: []burst.ARFCN{960},
		NCHBlocks: 1, AccessGrantBlocks: 1, PagingMultiframes: 2, TrafficSlots: [][]int{{2, 3, 4, 5, 6, 7}}, TSC: new(0),
		HoppingList: MobileAllocation, PageInCalls: new(true), RadioLinkTimeout: 32,
		Selection: Selection{Hysteresis: new(4), PenaltyTime: 20},
	}},
	MSCs: []MSC{{
		Name: "west", Prefix: "51", EndKeys: "#1", Cipher: 3, Numbers: new(4), MaxCalls: 6, Txx: 1.5, Supervision: 7, Linger: 12,
		PageFor: 20, RingFor: 60, UUS: []int{1, 3}, Burst: 10, Refill: 5, Interval: 2.5,
	}, {
		Name: "east", Prefix: "50", EndKeys: "*99", Numbers: new(8), MaxCalls: 32, Txx: 2, Supervision: 5, Linger: 30,
		PageFor: 15, RingFor: 180, UUS: []int{1, 2, 3}, Burst: 16, Refill: 8, Interval: 10,
	}},
	Register: []Entry{{
		Reference: 13452678, Group: "2678", Cells: []int{101}, Anchor: "west", Priority: "B",
		Acknowledge: true, HalfRate: true, SupraPLMN: true, Key: "2021222324252627", KeyNumber: 2, Algorithm: 3,
		Ring: []string{"4001"}, MayStart: []string{"4001", "4002"}, MayEnd: []string{"4002"},
	}, {
		Reference: 299, Group: "299", Cells: []int{101, 2}, Anchor: "east",
	}},
	Subscribers: []Subscriber{{
		IMSI: "001010000000001", K: testK, OPc: frozenOPc, Groups: []string{"2678", "299"}, Originate: []string{"299"},
		Roaming: true, Number: "3001", Priority: "3", MaxPriority: "1", UUS: []int{2},
	}, {
		IMSI: "901700000000002", K: testK, OPc: frozenOPc, Groups: []string{"299"}, Originate: []string{"299"},
		Number: "2002", MaxPriority: "0", UUS: []int{1, 2, 3},
	}},
	Centre: Centre{Number: "1613", FailFirst: 2},
	SIP: SIP{
		Listen: "127.0.0.1:5060", Password: "for all",
		Phones: []Phone{{Number: "4001", Address: "127.0.0.1:5062", Password: "for one"}},
	},
	Events: []Event{
		{At: 1.5, Call: 299, Speech: "notice.wav", Repeat: 2, Wait: new(0.5), Seconds: 20, Notify: []string{"nch", "sacch"}, NotifyAfter: 0.25},
		{Call: 13452678, Coded: "notice.hr", Codec: speech.HalfRate, Wait: new(1.0), Notify: []string{"nch", "pch", "facch", "sacch"}},
		{At: 2, Page: "001010000000001", Priority: "1"},
		{At: 3, Reorganise: 101, PagingMultiframes: 9},
		{At: 4, Level: new(-20.0), Cell: 2, Seconds: 3},
		{At: 5, Handover: 2, Cell: 101},
		{At: 6, Reset: 101},
		{At: 7, Fail: "east"},
		{At: 8, Recover: "east"},
	},
}

func readFrozen(t *testing.T) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/version1.toml")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestFrozenFileKeepsItsMeaning(t *testing.T) {
	n, err := Parse(readFrozen(t))
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(*n, version1) {
		t.Errorf("it is read as\n%+v, and not as\n%+v", *n, version1)
	}
}

// noteSettings notes for each setting below v whether it has a value anywhere.
func noteSettings(v reflect.Value, path string, given map[string]bool) {
	switch v.Kind() {
	case reflect.Slice:
		for _, member := range v.Seq2() {
			noteSettings(member, path, given)
		}
	case reflect.Struct:
		for f, value := range v.Fields() {
			if name := f.Tag.Get("toml"); !slices.Contains([]string{"", "-"}, name) {
				given[path+name] = given[path+name] || !value.IsZero()
				noteSettings(value, path+name+".", given)
			}
		}
	}
}

func TestFrozenFileHasEverySetting(t *testing.T) {
	paths, _ := filepath.Glob("testdata/version1*.toml")
	given := map[string]bool{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Parse(data); err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		var withoutDefaults Network
		_, _ = tomltext.Read(data, "vbs-net", &withoutDefaults) // Parse has taken this step
		noteSettings(reflect.ValueOf(withoutDefaults), "", given)
	}
	for name, ok := range given {
		if !ok {
			t.Errorf("no frozen file has %s: add one that does", name)
		}
	}
}

func TestFrozenEnhancedFullRate(t *testing.T) {
	text, err := os.ReadFile("testdata/version1-enhanced.toml")
	if err != nil {
		t.Fatal(err)
	}
	n, err := Parse(text)
	if missing := speech.EnhancedFullRate.Load(); missing != nil {
		if err == nil || !strings.Contains(err.Error(), missing.Error()) {
			t.Errorf("without the library, the error is %v", err)
		}
	} else if err != nil || !n.MSCs[0].EnhancedFullRate || n.Register[0].Codec() != speech.EnhancedFullRate {
		t.Errorf("it is read as %+v, %v", n, err)
	}
}
