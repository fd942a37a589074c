package qos_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sdpneg/sdpneg/negotiate/internal/note"
	"github.com/sdpneg/sdpneg/negotiate/internal/qos"
	"github.com/sdpneg/sdpneg/negotiate/internal/section"
	"github.com/sdpneg/sdpneg/negotiate/internal/sectiontest"
)

// The tests write attributes without "a=", parted by ", ".
const (
	unreserved = "curr:qos local none, curr:qos remote none, "
	bothNeeded = "des:qos mandatory local sendrecv, des:qos mandatory remote sendrecv"
	invite     = unreserved + "des:qos mandatory local sendrecv, des:qos optional remote sendrecv"
	progress   = unreserved + bothNeeded + ", conf:qos remote sendrecv"
	update     = "curr:qos local sendrecv, curr:qos remote none, " + bothNeeded
	pathNeeded = "des:qos mandatory e2e sendrecv"
)

func stream(t *testing.T, lines string) *section.Section {
	t.Helper()
	return sectiontest.Section(t, strings.TrimSuffix("m=audio 2 RTP/AVP 0\na="+strings.ReplaceAll(lines, ", ", "\na="), "\na="))
}

func read(t *testing.T, lines string) (tables qos.Tables) {
	t.Helper()
	tables.Read(stream(t, lines), nil)
	return tables
}

func written(tables qos.Tables) string {
	return strings.TrimPrefix(strings.ReplaceAll(sectiontest.Written(tables.Write), "\na=", ", "), "a=")
}

func TestRead(t *testing.T) {
	var nineTypes []string
	for i := range 9 {
		nineTypes = append(nineTypes, fmt.Sprint("curr:t", i, " e2e none"))
	}
	for lines, want := range map[string]string{
		progress:                                 "",
		"DES:QoS  Mandatory E2E Send":            "",
		"curr:qos\tlocal \tsend":                 "",
		"des:qos mandatory, des:qos none none":   "repaired-attribute@2 repaired-attribute@3",
		"des:qos failure e2e send":               "repaired-attribute@2",
		"curr:qos e2e, conf:qos path send":       "repaired-attribute@2 repaired-attribute@3",
		"curr:qos e2e none x, curr:(x) e2e none": "repaired-attribute@2 repaired-attribute@3",
		strings.Join(nineTypes, ", "):            "repaired-attribute@10",
	} {
		var tables qos.Tables
		var notes note.List
		tables.Read(stream(t, lines), &notes)
		sectiontest.Equal(t, lines, want, sectiontest.Notes(notes))
	}
	sectiontest.Equal(t, "a whole table", progress, written(read(t, progress)))
	sectiontest.Equal(t, "half a table", "curr:qos e2e none, des:qos mandatory e2e send, des:qos none e2e recv", written(read(t, "DES:QoS Mandatory E2E Send")))
}

func TestOffer(t *testing.T) {
	handset := qos.Config{Local: qos.Mandatory, Remote: qos.Optional}
	for _, c := range []struct {
		config qos.Config
		stream qos.Stream
		want   string
	}{
		{handset, qos.Stream{}, invite},
		{handset, qos.Stream{Reserved: qos.Both, Memory: qos.Memory{Withheld: qos.Both}}, invite},
		{qos.Config{}, qos.Stream{}, unreserved + "des:qos none local sendrecv, des:qos none remote sendrecv"},
		{qos.Config{EndToEnd: qos.Mandatory}, qos.Stream{Reserved: qos.Both, Memory: qos.Memory{Asks: true}}, "curr:qos e2e send, " + pathNeeded + ", conf:qos e2e recv"},
		{handset, qos.Stream{Reserved: qos.Both, Before: read(t, progress)}, update},
		{handset, qos.Stream{Before: read(t, "curr:qos remote sendrecv, "+bothNeeded).Restarted()}, unreserved + bothNeeded},
	} {
		var ours qos.Tables
		c.config.Offer(&ours, &c.stream)
		sectiontest.Equal(t, "offer", c.want, written(ours))
	}
}

func TestAnswer(t *testing.T) {
	asks := qos.Memory{Asks: true}
	for _, c := range []struct {
		offer  string
		stream qos.Stream
		moved  bool
		want   string
	}{
		{invite, qos.Stream{Memory: asks}, false, progress},
		{update, qos.Stream{Memory: asks}, true, progress},
		{"curr:qos local send, curr:qos remote sendrecv", qos.Stream{Before: read(t, progress)}, false, "curr:qos local none, curr:qos remote recv, " + bothNeeded},
		{"curr:qos e2e send, " + pathNeeded, qos.Stream{Reserved: qos.Send}, false, "curr:qos e2e sendrecv, " + pathNeeded},
		{"des:foo optional e2e sendrecv", qos.Stream{}, false, ""},
	} {
		var ours qos.Tables
		qos.Config{Local: qos.Mandatory}.Answer(&ours, read(t, c.offer), &c.stream, c.moved)
		sectiontest.Equal(t, c.offer, c.want, written(ours))
	}
}

func TestCheck(t *testing.T) {
	for answer, want := range map[string]string{
		progress: "",
		"":       "no-preconditions@1",
		unreserved + "des:qos optional local sendrecv, des:qos optional remote sendrecv": "repaired-answer@2",
		bothNeeded + ", des:foo mandatory e2e send":                                      "repaired-answer@4",
	} {
		var notes note.List
		qos.Check(read(t, invite), read(t, answer), stream(t, answer), &notes)
		sectiontest.Equal(t, answer, want, sectiontest.Notes(notes))
	}
}

func TestSettle(t *testing.T) {
	var heard qos.Memory
	heard.Hear(read(t, progress))
	outdated := heard
	outdated.Outdated = true
	for name, c := range map[string]struct {
		offerer      bool
		ours, theirs string
		memory       qos.Memory
		reserved     qos.Ways
		want         qos.Outcome
	}{
		"the peer has none":       {true, invite, "", qos.Memory{}, 0, qos.Outcome{Met: true}},
		"the caller waits":        {true, invite, progress, heard, qos.Send, qos.Outcome{Waiting: true, Climbing: true}},
		"the caller has its own":  {true, invite, progress, heard, qos.Both, qos.Outcome{Owed: true, Climbing: true}},
		"the caller has told":     {true, update, update, heard, qos.Both, qos.Outcome{Met: true}},
		"the caller has lost its": {true, update, update, heard, 0, qos.Outcome{Waiting: true, Owed: true}},
		"the answer has moved":    {true, update, progress, outdated, qos.Both, qos.Outcome{Owed: true, Climbing: true}},
		"the callee waits":        {false, progress, invite, qos.Memory{Asks: true}, qos.Both, qos.Outcome{Waiting: true, Climbing: true}},
		"the callee has to ask":   {true, update, unreserved + bothNeeded, qos.Memory{Asks: true}, qos.Both, qos.Outcome{Waiting: true, Owed: true, Climbing: true}},
	} {
		var got qos.Outcome
		qos.Settle(&got, c.offerer, read(t, c.ours), read(t, c.theirs), c.memory, c.reserved)
		if known := got.Tables.Known(); c.theirs != "" && (known.Current.In(qos.Local) != c.reserved || known.Strength(qos.Remote, qos.Send) != qos.Mandatory) {
			t.Errorf("%s: the table is %s", name, written(got.Tables))
		}
		got.Tables = nil
		sectiontest.Equal(t, name, c.want, got)
	}
}

func TestNoteIgnored(t *testing.T) {
	for lines, want := range map[string]string{
		invite: "unmet-precondition@4",
		"curr:qos local sendrecv, des:qos mandatory local send, des:qos optional remote send, des:x": "",
		"curr:qos e2e send, des:qos mandatory e2e send, des:sec mandatory e2e send":                  "unmet-precondition@4",
	} {
		var notes note.List
		qos.NoteIgnored(stream(t, lines), &notes)
		sectiontest.Equal(t, lines, want, sectiontest.Notes(notes))
	}
}

func TestUnknown(t *testing.T) {
	for lines, want := range map[string]bool{
		invite: false, "des:foo mandatory local send": false, "des:foo optional e2e send": false,
		"des:foo mandatory remote send": true, "des:foo mandatory e2e send": true,
	} {
		sectiontest.Equal(t, lines, want, read(t, lines).Unknown() != 0)
	}
}

func TestFailure(t *testing.T) {
	for lines, want := range map[string]string{
		progress:                               fmt.Sprint(qos.WeLack, " [des:qos failure local sendrecv]"),
		update:                                 fmt.Sprint(qos.PeerLacks, " [des:qos failure remote sendrecv]"),
		"curr:qos e2e sendrecv, " + pathNeeded: fmt.Sprint(qos.Unspecified, " [des:qos failure e2e sendrecv]"),
		progress + ", des:foo mandatory e2e send": fmt.Sprint(qos.UnknownType, " [des:foo unknown e2e send]"),
	} {
		cause, blamed := read(t, lines).Failure()
		sectiontest.Equal(t, lines, want, fmt.Sprint(cause, " ", blamed))
	}
}

func TestCapabilitiesWantNothing(t *testing.T) {
	sectiontest.Equal(t, "lines", "[des:qos none local sendrecv des:qos none e2e sendrecv]", fmt.Sprint(qos.Capabilities()))
}
