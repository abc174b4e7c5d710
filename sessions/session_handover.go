package sessions

import (
	"errors"
	"slices"
	"strings"
	"time"
)

// EventHandover says that another person runs the session from here on.
const EventHandover EventType = "handover"

// Handover names the person who takes over.
type Handover struct {
	Operator string `json:"operator"`
	// Time is that of its line in the log.
	Time time.Time `json:"-"`
}

func (s *State) applyHandover(handover Handover) {
	handover.Time = s.Updated
	s.Handovers = append(s.Handovers, handover)
}

// Operator is the person who runs the session now.
func (s State) Operator() string {
	if latest := last(s.Handovers); latest != nil {
		return latest.Operator
	}
	return s.Header.Operator
}

// Operators lists everyone who has run the session, in the order that they came.
func (s State) Operators() []string {
	operators := []string{s.Header.Operator}
	for _, handover := range s.Handovers {
		if !slices.Contains(operators, handover.Operator) {
			operators = append(operators, handover.Operator)
		}
	}
	return operators
}

// HandOver credits all that follows to a person. For the present operator it logs nothing.
func (s *Session) HandOver(operator string) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	operator = strings.TrimSpace(operator)
	switch operator {
	case "":
		return errors.New("the log needs a name")
	case s.state.Operator():
		return nil
	}
	return s.doForAll(Event{Type: EventHandover, Handover: &Handover{Operator: operator}})
}

// Note adds the operator's remark to the log, and so to the record.
func (s *Session) Note(text string) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	text = strings.TrimSpace(text)
	if text == "" {
		return errors.New("the note is empty")
	}
	return s.doForAll(Event{Type: EventNote, Text: s.state.Operator() + ": " + text})
}
