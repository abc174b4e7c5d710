package measure

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// groupResult is the JSON of a run of several setups.
type groupResult struct {
	Setups []result `json:"setups"`
	// WorkFunctionChange is the one that was adopted for all, or null. Proposed
	// is the one that would be, when no correction was adopted.
	WorkFunctionChange *float64 `json:"work_function_change"`
	Proposed           *float64 `json:"proposed_work_function_change"`
}

// runSeveral is calibrate or check for more than one --setup.
func runSeveral(cmd *cobra.Command, j job, kind sessions.Kind, files []string) error {
	isNew := func(name string) bool {
		_, err := j.store.History(name)
		return errors.Is(err, sessions.ErrNoSetup)
	}
	read := func() (sessions.Request, error) { return j.flags.request(cmd, kind, files) }
	requests, err := j.flags.setup.Several(read, isNew)
	if err != nil {
		return err
	}
	j.request = requests[0]
	var group *sessions.Group
	switch {
	case j.flags.dryRun:
		return errors.New("--dry-run takes one --setup at a time")
	case len(files) > 0 || j.flags.positions != "":
		group, err = j.severalFromFiles(cmd.Context(), requests, files)
	case j.flags.yes || j.flags.choices.Finish:
		group, err = j.severalUnattended(cmd.Context(), requests)
	default:
		return j.guided(cmd.Context(), requests...)
	}
	if err != nil {
		return err
	}
	return reportGroup(j.env, group)
}

func (j job) severalFromFiles(
	ctx context.Context,
	requests []sessions.Request,
	files []string,
) (*sessions.Group, error) {
	items, account, err := j.gather(ctx, files)
	if err != nil {
		return nil, err
	}
	j.tell(account)
	for i := range requests {
		requests[i].Setup.Connection.Instrument = sessions.Manual
	}
	return j.store.RunGroupItems(requests, items, j.flags.choices)
}

func (j job) severalUnattended(ctx context.Context, requests []sessions.Request) (group *sessions.Group, err error) {
	if !j.flags.fresh {
		if group, err = j.store.ResumeGroupLike(requests); err != nil {
			return nil, err
		}
	}
	if group != nil {
		j.tellResumed(group.Current())
	} else if group, err = j.store.BeginGroup(ctx, requests); err != nil {
		return nil, err
	}
	defer group.Close()
	if err := j.equip(group.Current()); err != nil {
		return nil, err
	}
	return group, resumable(group.Run(ctx, j.flags.choices))
}

// reportGroup prints the one table of a run, and returns the worst of its verdicts.
func reportGroup(env *command.Env, group *sessions.Group) error {
	members := group.Sessions()
	first := members[0].State()
	doc := document.Document{
		Title: fmt.Sprintf("%s of %s on the spectrometer %s", describe.Capital(describe.Kind(first.Header.Kind)),
			describe.Count(len(members), "setup"), first.Setup.Spectrometer.Name),
		Subtitle: fmt.Sprintf("%s, by %s", describe.Moment(first.Header.Time), describe.Operators(first)),
		Banner:   describe.Banner(first.Header.Simulated),
		Footer:   "Each setup has its own log and record: see xpscal log and xpscal report.",
	}
	doc.Add(document.Heading("Verdicts, in eV"), describe.RunOutcome(group))
	doc.Add(describe.RunTroubles(group)...)
	var r groupResult
	var unfinished []error
	isGood := true
	for _, member := range members {
		r.Setups = append(r.Setups, newResult(member))
		isGood = isGood && member.Good()
		if cause := member.LeftOut(); cause != nil {
			unfinished = append(unfinished, fmt.Errorf("%s: %w", member.State().Setup.Name, cause))
		}
	}
	doc.Add(r.addCorrections(group)...)
	doc.Add(deviationsOf(members)...)
	doc.Add(describe.Siblings(members[0].History(), members[0].Standing(), first.Header.Run.Setups...)...)
	if err := command.Emit(env, r, doc); err != nil {
		return err
	}
	if unfinished != nil {
		return resumable(errors.Join(unfinished...))
	}
	return command.Judge(isGood)
}

// addCorrections describes what was adopted, or else proposes one change of work function.
func (r *groupResult) addCorrections(group *sessions.Group) []document.Block {
	blocks := []document.Block{document.Heading("Correction (8.11)")}
	adopted := group.Adopted()
	if len(adopted.Shares) == 0 {
		proposal := group.Propose(calc.Choice{Strategy: calc.WorkFunction})
		if len(proposal.Shares) == 0 {
			return append(blocks, document.Paragraph("No new correction is in force."))
		}
		r.Proposed = &proposal.Change
		text := fmt.Sprintf(
			"No new correction was adopted. With --correct work-function, the peaks of all setups would %s.",
			describe.Movement(proposal.Change),
		)
		return append(blocks, document.Paragraph(text), describe.Proposal(proposal))
	}
	share := adopted.Shares[0]
	if !share.Correction.TouchesInstrument() {
		return append(blocks, document.Paragraph("The instrument is left alone."), describe.Proposal(adopted))
	}
	r.WorkFunctionChange = &adopted.Change
	text := fmt.Sprintf("One change of work function serves all: %s eV, so the peaks %s.",
		describe.Signed(adopted.Change), describe.Movement(adopted.Change))
	blocks = append(blocks, document.Paragraph(text), describe.Proposal(adopted))
	if state := share.Session.State(); state.Unattended && !state.HasKnobs() {
		order := "Change the instrument now, once, then run a check of every setup. " +
			describe.Adjustment(adopted.Change, share.Session.Standing().Reversed)
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: order})
	}
	return blocks
}

// deviationsOf names the setups of a deviation, unless all have it.
func deviationsOf(members []*sessions.Session) []document.Block {
	var texts []string
	owners := map[string][]string{}
	for _, member := range members {
		for _, text := range describe.Deviations(member.State()) {
			if !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
			owners[text] = append(owners[text], member.State().Setup.Name)
		}
	}
	if texts == nil {
		return nil
	}
	for i, text := range texts {
		if names := owners[text]; len(names) < len(members) {
			texts[i] = describe.List(names) + ": " + text
		}
	}
	return []document.Block{document.Heading("Deviations"), document.Bullets(texts)}
}
