package sessions

import (
	"context"
	"errors"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// Run is Session.Run for all. A setup whose peaks cannot be read is left out,
// and the others go on. A fault of the instrument stops them all.
func (g *Group) Run(ctx context.Context, choices Choices) error {
	g.turn.Lock()
	defer g.turn.Unlock()
	pilots := map[*Session]*autopilot{}
	for _, member := range g.members {
		pilots[member] = &autopilot{Session: member, choices: choices}
		if choices.Announce != nil {
			member.bench.announce = func(text string) { choices.Announce(member.state.Setup.Name + ": " + text) }
		}
	}
	err := g.fly(ctx, pilots)
	return errors.Join(err, g.station.makeIdle())
}

func (g *Group) fly(ctx context.Context, pilots map[*Session]*autopilot) error {
	for {
		if err := errors.Join(ctx.Err(), g.settle()); err != nil {
			return err
		}
		member := g.next()
		if member == nil {
			return g.hearEachOther()
		}
		pilot := pilots[member]
		err := pilot.take(ctx, member.state.Step())
		isOwnFault := errors.Is(err, ErrNoResult) || errors.Is(err, calc.ErrContradiction)
		switch {
		case err == nil:
		case isOwnFault && pilot.queue == nil && !errors.Is(err, ErrNotSaved):
			member.leftOut.Store(&err)
			member.bench.say("left out of the rest of this run: " + err.Error())
		default:
			return member.named(err)
		}
	}
}

// RunGroupItems is RunItems for several setups. Each narrow scan or position goes
// to the setup whose pass energy or retard ratio it states, and each survey to all.
func (st *Store) RunGroupItems(requests []Request, items []Item, choices Choices) (*Group, error) {
	requests, setups, err := st.together(requests)
	if err != nil {
		return nil, err
	}
	routed, err := route(items, setups)
	if err != nil {
		return nil, err
	}
	for i := range requests {
		requests[i].Simulated = requests[i].Simulated || anySimulated(items)
		requests[i] = requests[i].forItems(routed[i], st.now())
	}
	group, err := st.openGroup(context.Background(), requests, func(group *Group) error {
		pilots := map[*Session]*autopilot{}
		for i, member := range group.members {
			pilot, err := member.pilotFor(routed[i], choices)
			if err != nil {
				return member.named(err)
			}
			pilots[member] = pilot
		}
		return group.fly(context.Background(), pilots)
	})
	if err == nil {
		group.Close()
	}
	return group, err
}

func route(items []Item, setups []Setup) ([][]Item, error) {
	routed := make([][]Item, len(setups))
	for _, item := range items {
		stated := item.Stated
		if item.Spectrum != nil {
			stated = instrument.Settings{PassEnergy: item.Spectrum.PassEnergy, RetardRatio: item.Spectrum.RetardRatio}
		}
		if !item.Survey && stated.PassEnergy == 0 && stated.RetardRatio == 0 {
			return nil, fmt.Errorf(
				"%s states no pass energy, so nothing says which setup it belongs to; enter each setup by itself",
				item.Origin,
			)
		}
		takers := 0
		for i, setup := range setups {
			if item.Survey || setup.takes(stated) {
				routed[i] = append(routed[i], item)
				takers++
			}
		}
		if takers != 1 && !item.Survey {
			return nil, fmt.Errorf("%s was taken at %s, which is not that of one of these setups, so %w or the others",
				item.Origin, tuningOf(stated), ErrOtherSetup)
		}
	}
	return routed, nil
}

func tuningOf(settings instrument.Settings) string {
	if settings.PassEnergy == 0 {
		return fmt.Sprintf("a retard ratio of %g", settings.RetardRatio)
	}
	return fmt.Sprintf("a pass energy of %g eV", settings.PassEnergy)
}
