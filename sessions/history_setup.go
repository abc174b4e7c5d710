package sessions

import (
	"cmp"
	"path/filepath"
	"time"
)

// Setup is the setup as it stands: as it was made, with all that the sessions
// which count have stated or shown since.
func (h History) Setup() Setup {
	withdrawals := h.Withdrawals()
	var setup Setup
	var deltaFrom time.Time
	for i := range h.Sessions {
		session := &h.Sessions[i]
		if setup.Name == "" {
			// What the first session made stays, even when that session is withdrawn.
			setup = session.Setup
		}
		if _, isWithdrawn := withdrawals[session.Number]; isWithdrawn {
			continue
		}
		given := session.Given
		if at, holds := session.termsFrom(); given.Delta != 0 && holds && !at.Before(deltaFrom) {
			deltaFrom = at
		} else {
			given.Delta = 0
		}
		setup = setup.edited(given)
		if session.Setup.Name != "" && !session.FromFiles {
			setup.Connection = session.Setup.Connection
		}
	}
	setup.Spectrometer = h.particulars(setup.Spectrometer)
	return h.completed(setup, withdrawals)
}

// completed takes the pass energy from the first measurement that states one.
func (h History) completed(setup Setup, withdrawals map[int]Withdrawal) Setup {
	for i := 0; i < len(h.Sessions) && !setup.statesAnalyser(); i++ {
		if _, isWithdrawn := withdrawals[h.Sessions[i].Number]; isWithdrawn {
			continue
		}
		for _, entry := range h.Sessions[i].Entries {
			for _, stated := range (&Fact{Entry: entry}).evidence().Conditions {
				setup = setup.adopting(stated)
			}
		}
	}
	return setup
}

// edited puts what is given in place of what the setup had.
func (s Setup) edited(given Setup) Setup {
	s.Name = cmp.Or(given.Name, s.Name)
	s.Source = cmp.Or(given.Source, s.Source)
	s.Delta = cmp.Or(given.Delta, s.Delta)
	if given.statesAnalyser() {
		s.PassEnergy = given.PassEnergy
		s.RetardRatio = given.RetardRatio
	}
	s.Lens = cmp.Or(given.Lens, s.Lens)
	s.Resolution = cmp.Or(given.Resolution, s.Resolution)
	s.EmissionAngle = cmp.Or(given.EmissionAngle, s.EmissionAngle)
	s.Positioning = cmp.Or(given.Positioning, s.Positioning)
	if given.Method != "" {
		s.Method = given.Method
	}
	if given.Method != "" || given.Smooth {
		s.Smooth = given.Smooth
	}
	s.Middle = cmp.Or(given.Middle, s.Middle)
	s.Spectrometer = s.Spectrometer.edited(given.Spectrometer)
	return s
}

// Name is the setup's name, or its folder's when no log can be read.
func (h History) Name() string {
	if names := h.names(); len(names) > 0 {
		return names[len(names)-1]
	}
	return filepath.Base(h.Dir)
}

// names lists the names that the setup has had, the present one last.
func (h History) names() []string {
	withdrawals := h.Withdrawals()
	var names []string
	for i := range h.Sessions {
		session := &h.Sessions[i]
		_, isWithdrawn := withdrawals[session.Number]
		if names == nil && session.Setup.Name != "" {
			names = append(names, session.Setup.Name)
		} else if session.Kind == KindSetup && session.Given.Name != "" && !isWithdrawn {
			names = append(names, session.Given.Name)
		}
	}
	return names
}
