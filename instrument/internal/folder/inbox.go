package folder

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
)

// listing is an arrival with its place in the order of arrival.
type listing struct {
	instrument.Arrival
	order int
}

// query is a file that could be read only with an answer, kept so that it can be
// read again with another.
type query struct {
	event
	question *instrument.Question
}

// Show implements instrument.Inbox.
func (f *Folder) Show(show func([]instrument.Arrival)) {
	f.show = show
	f.shown = f.arrivals()
	show(f.shown)
}

// Drop implements instrument.Inbox.
func (f *Folder) Drop(ids []string) {
	f.dropped = slices.Clone(ids)
	f.publish()
}

// Answer implements instrument.Inbox.
func (f *Folder) Answer(key, value string) error {
	if err := f.answers.Set(key, value); err != nil {
		return err
	}
	queries := slices.SortedFunc(maps.Values(f.queries), func(a, b query) int { return cmp.Compare(a.order, b.order) })
	for _, asked := range queries {
		f.waiting = slices.DeleteFunc(f.waiting, func(x *export) bool { return x.file == asked.name })
		// What it has given already is no repeat that the operator need hear of.
		asked.found = true
		f.admit(asked.event)
	}
	f.publish()
	return nil
}

func (f *Folder) publish() {
	if f.show == nil {
		return
	}
	if arrivals := f.arrivals(); !slices.Equal(arrivals, f.shown) {
		f.shown = arrivals
		f.show(arrivals)
	}
}

func (f *Folder) arrivals() []instrument.Arrival {
	listings := slices.Collect(maps.Values(f.files))
	for _, x := range f.taken {
		used := x.listing(instrument.FateUsed)
		used.Reason = x.content()
		listings = append(listings, used)
	}
	for _, x := range f.waiting {
		listings = append(listings, f.waitingListing(x))
	}
	slices.SortStableFunc(listings, func(a, b listing) int {
		return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name))
	})
	arrivals := make([]instrument.Arrival, len(listings))
	for i, listed := range listings {
		if listed.Fate != instrument.FateUsed && slices.Contains(f.dropped, listed.ID) {
			listed.Fate = instrument.FateDropped
			listed.Cure = ""
		}
		listed.Name = instrument.Printable(listed.Name)
		listed.Reason = instrument.Printable(listed.Reason)
		arrivals[i] = listed.Arrival
	}
	return arrivals
}

func (x *export) listing(fate instrument.Fate) listing {
	arrival := instrument.Arrival{ID: x.id, Name: x.label, Fate: fate, Survey: x.survey}
	if x.survey && x.foil != "" {
		arrival.Line = x.foil.MainLine()
	} else if len(x.lines) > 0 {
		arrival.Line = x.lines[0]
	}
	return listing{Arrival: arrival, order: x.order}
}

func (f *Folder) waitingListing(x *export) listing {
	listed := x.listing(instrument.FateWaiting)
	listed.Reason = x.content()
	listed.Question = f.queries[x.file].question
	if slices.Contains(f.dropped, x.fileID) {
		listed.ID = x.fileID
	}
	switch {
	case x.inFlux:
		listed.Fate = instrument.FateHeld
		listed.Reason = "it is being written again"
	case x.heldFor != "":
		listed.Fate = instrument.FateHeld
		listed.Reason = "it " + x.heldFor
		listed.Cure = "It is taken shortly if no more is written."
	case f.isUnroutable(x):
		listed.Fate = instrument.FateUnusable
		listed.Reason = "it " + unroutable
		listed.Cure = unroutableCure
	case !x.recognised():
		listed.Fate = instrument.FateUnusable
		listed.Reason = cmp.Or(x.flaw, "it shows no reference line")
		listed.Cure = "Check the foil and the range of the scan."
		if listed.Question != nil {
			listed.Cure = "If the answer about it was wrong, answer again in the inbox."
		}
	}
	return listed
}

func (f *Folder) isDropped(x *export) bool {
	return slices.Contains(f.dropped, x.id) || slices.Contains(f.dropped, x.fileID)
}

// idOf is a spectrum's fingerprint, or the one under which it was dropped before its file grew.
func (f *Folder) idOf(spectrum instrument.Spectrum) string {
	for _, id := range f.dropped {
		if logged(spectrum, map[string]bool{id: true}) {
			return id
		}
	}
	return spectrum.Fingerprint()
}

// fileID names a file that has given no spectrum to be known by.
func (e event) fileID() string { return fmt.Sprintf("%s:%.8x", e.name, sha256.Sum256(e.data)) }

// list notes the fate of a file that gave no spectrum to wait with.
func (f *Folder) list(e event, arrival instrument.Arrival) {
	arrival.Name = e.name
	arrival.ID = e.fileID()
	f.files[e.name] = listing{Arrival: arrival, order: e.order}
}

// refuse says why a file, or the part of it that subject names, cannot be read.
func (f *Folder) refuse(e event, subject string, err error) {
	var ambiguity *table.Ambiguity
	switch {
	case errors.Is(err, formats.ErrTruncated):
		f.say(subject + " ends early. Waiting for the rest of it.")
		f.list(e, instrument.Arrival{
			Fate: instrument.FateHeld, Reason: "it ends early", Cure: "If the export has finished, export it again.",
		})
	case errors.As(err, &ambiguity):
		f.say(fmt.Sprintf("%s cannot be read. %s Add %s to the folder's settings.",
			subject, ambiguity.Question, settingsFor(ambiguity)))
		question := questionOf(ambiguity)
		f.list(e, instrument.Arrival{Fate: instrument.FateQuestion, Reason: question.Text, Question: question})
		f.queries[e.name] = query{event: e, question: cmp.Or(f.queries[e.name].question, question)}
	default:
		f.say(fmt.Sprintf("%s cannot be read: %v.", subject, err))
		f.list(e, instrument.Arrival{
			Fate:     instrument.FateUnreadable,
			Reason:   f.withoutPath(e.name, err),
			Cure:     "Export the scan again, or drop the file if it is no scan.",
			Question: f.queries[e.name].question,
		})
	}
}

func (f *Folder) withoutPath(name string, err error) string {
	return strings.TrimLeft(strings.TrimPrefix(err.Error(), filepath.Join(f.dir, name)), ":, ")
}

func settingsFor(ambiguity *table.Ambiguity) string {
	var settings []string
	for _, choice := range ambiguity.Choices {
		settings = append(settings, ambiguity.Flag+"="+choice.Value)
	}
	return strings.Join(settings, " or ")
}

func questionOf(ambiguity *table.Ambiguity) *instrument.Question {
	question := &instrument.Question{Text: ambiguity.Question, Key: ambiguity.Flag, Other: ambiguity.Other}
	for _, choice := range ambiguity.Choices {
		question.Options = append(question.Options, instrument.Option{Value: choice.Value, Meaning: choice.Meaning})
	}
	return question
}
