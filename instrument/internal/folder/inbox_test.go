package folder

import (
	"maps"
	"testing"
	"time"

	"example.com/xpscal/instrument"
)

// inbox follows the folder's inbox, by the names in it.
func (d *desk) inbox() map[string]instrument.Arrival {
	byName := map[string]instrument.Arrival{}
	d.folder.Show(func(arrivals []instrument.Arrival) {
		clear(byName)
		for _, arrival := range arrivals {
			byName[arrival.Name] = arrival
		}
	})
	return byName
}

func TestTheInboxHasTheFateOfEveryFileAndRegion(t *testing.T) {
	d := newDesk(t)
	d.put("old.vms", d.vamas(d.measure(gold)))
	d.date("old.vms", time.Now().Add(-time.Hour))
	inbox := d.watch().inbox()
	au, carbon := d.measure(gold), gold
	carbon.Low, carbon.High = 280, 290
	d.put("day.vms", d.vamas(au, d.measure(copper), d.measure(carbon)))
	d.takes(gold, au)
	whole := d.vamas(d.measure(gold))
	for name, data := range map[string][]byte{
		"notes.txt": []byte("hello\n"),
		"bare.csv":  columns("", d.measure(gold), 1),
		"half.vms":  whole[:len(whole)-100],
		"twice.vms": d.vamas(au),
	} {
		d.put(name, data)
		d.waits(gold, name)
	}
	got := map[string]instrument.Fate{}
	for name, arrival := range inbox {
		got[name] = arrival.Fate
	}
	want := map[string]instrument.Fate{
		"old.vms":   instrument.FateOld,
		"day.vms#1": instrument.FateUsed,
		"day.vms#2": instrument.FateWaiting,
		"day.vms#3": instrument.FateUnusable,
		"notes.txt": instrument.FateUnreadable,
		"bare.csv":  instrument.FateQuestion,
		"half.vms":  instrument.FateHeld,
		"twice.vms": instrument.FateUnusable,
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestADroppedExportIsPassedOverUntilItIsTakenBack(t *testing.T) {
	d := newDesk(t).watch()
	inbox := d.inbox()
	slip, good := d.measure(copper), d.measure(copper)
	d.put("day.vms", d.vamas(slip))
	d.waits(gold, "day.vms is Cu")
	d.folder.Drop([]string{inbox["day.vms"].ID})
	d.put("day.vms", d.vamas(slip, good))
	d.takes(copper, good)
	if fate := inbox["day.vms#1"].Fate; fate != instrument.FateDropped {
		t.Errorf("the slip is %q", fate)
	}
	d.folder.Drop(nil)
	d.takes(copper, slip)
}

func TestAWrongAnswerCanBeChanged(t *testing.T) {
	d := newDesk(t)
	d.keys += ",signal=counts"
	inbox := d.watch().inbox()
	au := d.measure(gold)
	d.put("bare.csv", columns("", au, 1))
	d.waits(gold, "bare.csv")
	d.must(d.folder.Answer(inbox["bare.csv"].Question.Key, "kinetic"))
	misread := inbox["bare.csv"]
	if misread.Fate != instrument.FateUnusable || misread.Question == nil {
		t.Fatalf("read as kinetic: %+v", misread)
	}
	d.must(d.folder.Answer(misread.Question.Key, "binding"))
	d.takes(gold, au)
	if d.folder.Answer("axis", "sideways") == nil {
		t.Error("an answer that is none of the options was taken")
	}
}
