package records

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
	"example.com/xpscal/ui/internal/typed"
)

// recorded is a session that measures nothing, and the setup after it. Session
// and Log are null when nothing was stored.
type recorded struct {
	Setup     string           `json:"setup"`
	Simulated bool             `json:"simulated"`
	Session   *int             `json:"session"`
	Log       *string          `json:"log"`
	State     calc.State       `json:"state"`
	Due       *string          `json:"due"`
	Doubts    []sessions.Doubt `json:"doubts"`
}

func recordedOf(
	session *sessions.Session, title, what string, details ...document.Block,
) (recorded, document.Document) {
	header, standing := session.State().Header, session.Standing()
	doc := document.Document{
		Title:  title + " · " + describe.Marked(standing.Setup.Name, header.Simulated),
		Banner: describe.Banner(header.Simulated),
		Footer: fmt.Sprintf("Recorded as session %d.", header.Number),
	}
	doc.Add(document.Paragraph(what), describe.Standing(standing))
	doc.Add(describe.Reasons(standing)...)
	doc.Add(details...)
	if header.Kind != sessions.KindInterval {
		doc.Add(describe.Siblings(session.History(), standing)...)
	}
	return recorded{
		Setup:     standing.Setup.Name,
		Simulated: header.Simulated,
		Session:   &header.Number,
		Log:       new(session.Path()),
		State:     standing.State,
		Due:       ledger.Day(standing.Due),
		Doubts:    standing.Doubts,
	}, doc
}

func recordRepair(
	env *command.Env, history sessions.History, operator, date, what string,
) (recorded, document.Document, error) {
	request := ledger.Request(history, operator)
	when, err := typed.Past(date, env.Now())
	if err != nil {
		return recorded{}, document.Document{}, err
	}
	if date != "" {
		request.Date = when.Time
	}
	session, err := ledger.Store(env).RecordRepair(request, what)
	if err != nil {
		return recorded{}, document.Document{}, err
	}
	r, doc := recordedOf(session, "Repair or move recorded", when.String()+": "+session.State().Repair,
		repairReach(session))
	return r, doc, nil
}

// repairReach says which other setups a repair has ended the calibration of.
func repairReach(session *sessions.Session) document.Block {
	others := siblingNames(session.History())
	if others == "" {
		return document.Note("If other setups share this instrument, join them to one spectrometer " +
			"with xpscal setup edit --spectrometer, and this repair applies to them too.")
	}
	return document.Verdict{Tone: look.Caution, Text: "It applies to " + others + " too, on the same spectrometer."}
}

func siblingNames(history sessions.History) string {
	var names []string
	for _, sibling := range history.Siblings() {
		names = append(names, sibling.Name())
	}
	if names == nil {
		return ""
	}
	return describe.List(names)
}

func repairCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var date, operator string
	cmd := &cobra.Command{
		Use:   "repair WHAT",
		Short: "Record a repair, move or modification, after which a full calibration is due",
		Long: `Ends the setup's calibration, correction and interval, and sends it back to the
seven rounds (8.6). The same goes for every other setup of its spectrometer.
Spectra from before it can still be corrected.`,
		Example: `  xpscal repair --setup K-Alpha "channeltron replaced" --date 2026-03-31`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			// Guessing the setup would let "xpscal repair help" end a calibration.
			if setup.Name == "" {
				return errors.New("a repair ends the calibration, so name the setup with --setup")
			}
			history, err := setup.One(env)
			if err != nil {
				return err
			}
			r, doc, err := recordRepair(env, history, operator, date, strings.Join(args, " "))
			if err != nil {
				return err
			}
			return command.Emit(env, r, doc)
		},
	}
	setup.Add(cmd, "none: it is needed")
	ledger.OperatorFlag(cmd, &operator)
	cmd.Flags().StringVar(&date, "date", "", "when it was done, `YYYY-MM-DD` with hh:mm if needed (default: now)")
	return cmd
}

func repairForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	what := &kit.Field{Label: "What was done", Required: true, Hint: "Such as: channeltron replaced."}
	date, operator := ledger.DateField("When"), ledger.OperatorField(env)
	sure := &kit.Field{
		Label:    "End the calibration",
		Choices:  []string{"", "yes"},
		Required: true,
		Hint:     "Choose yes, or press Esc.",
	}
	fields := []*kit.Field{what, date, operator, sure}
	form := kit.NewForm(ledger.Title("Record a repair or move", history), fields, func() (kit.Next, error) {
		_, doc, err := recordRepair(env, history, operator.Text(), date.Text(), what.Text())
		return kit.Replace(kit.Show(doc)), err
	})
	form.Intro = "This ends the setup's calibration, correction and interval: it will need a full calibration (8.6)."
	if others := siblingNames(history); others != "" {
		form.Intro += " So will " + others + ", on the same spectrometer."
	}
	form.Action = "record it"
	return form, nil
}

type intervalResult struct {
	recorded
	Months *float64 `json:"interval_months"`
	// Provisional is true while no interval has been chosen.
	Provisional bool            `json:"provisional"`
	Limits      *calc.Intervals `json:"limits"`
}

func intervalStanding(env *command.Env, history sessions.History) (sessions.Standing, error) {
	standing := history.At(env.Now())
	if standing.Check == nil {
		return standing, fmt.Errorf("the setup %q has no check to count an interval from", history.Name())
	}
	return standing, nil
}

func showInterval(
	history sessions.History, standing sessions.Standing, rate *float64,
) (intervalResult, document.Document) {
	advice := standing.Advice(rate)
	doc := ledger.Page("Interval between checks", history)
	doc.Add(describe.Standing(standing), describe.Schedule(standing), describe.Table2(advice))
	if advice.Intervals == nil {
		doc.Add(document.Paragraph("The drift is not known yet. A drift study or further checks will show it; " +
			"or give --drift."))
	} else {
		doc.Add(document.Note("Nothing was changed. --accept takes the proposal, " +
			"and --months any interval up to the longest allowed."))
	}
	r := recorded{
		Setup:     history.Name(),
		Simulated: history.Simulated,
		State:     standing.State,
		Due:       ledger.Day(standing.Due),
		Doubts:    standing.Doubts,
	}
	return intervalResult{
		recorded:    r,
		Months:      &standing.Months,
		Provisional: standing.Interval == nil,
		Limits:      advice.Intervals,
	}, doc
}

// setInterval takes the proposal for months of 0, and the observed drift for a nil rate.
func setInterval(
	env *command.Env,
	history sessions.History,
	standing sessions.Standing,
	operator string,
	months float64,
	rate *float64,
) (intervalResult, document.Document, error) {
	limits := standing.Advice(rate).Intervals
	if limits == nil {
		return intervalResult{}, document.Document{}, errors.New("an interval rests on a drift rate, " +
			"and none is known yet: run a drift study, or give the rate (--drift)")
	}
	interval := sessions.Interval{Months: cmp.Or(months, limits.Proposed), Rate: limits.Rate}
	session, err := ledger.Store(env).RecordInterval(ledger.Request(history, operator), interval)
	if err != nil {
		return intervalResult{}, document.Document{}, err
	}
	after := session.Standing()
	r, doc := recordedOf(session, "Interval set", report.Interval(*session.State().Interval), describe.Schedule(after))
	return intervalResult{recorded: r, Months: &after.Months, Limits: limits}, doc, nil
}

type intervalFlags struct {
	setup        ledger.Choice
	months, rate float64
	accept       bool
	operator     string
}

func intervalCommand(env *command.Env) *cobra.Command {
	var f intervalFlags
	cmd := &cobra.Command{
		Use:   "interval",
		Short: "Show or set the time between a setup's checks",
		Long: `Shows the interval and the limits that the drift puts on it (8.13.2, Table 2).
With --accept or --months it logs a new one, which is never over four months.`,
		Example: `  xpscal interval --setup K-Alpha
  xpscal interval --setup K-Alpha --accept
  xpscal interval --setup K-Alpha --months 2 --drift 0.01`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(env, cmd.Flags().Changed) },
	}
	f.setup.Add(cmd, "the only one")
	ledger.OperatorFlag(cmd, &f.operator)
	cmd.Flags().Float64Var(&f.months, "months", 0, "set the interval to this `number` of months")
	cmd.Flags().BoolVar(&f.accept, "accept", false, "set the interval that is proposed")
	cmd.Flags().Float64Var(&f.rate, "drift", 0, "drift `rate` in eV per month (default: what the checks show)")
	cmd.MarkFlagsMutuallyExclusive("months", "accept")
	return cmd
}

func (f *intervalFlags) run(env *command.Env, changed func(string) bool) error {
	var rate *float64
	if changed("drift") {
		rate = &f.rate
	}
	if !calc.Finite(f.rate) || changed("months") && !(f.months > 0) {
		return errors.New("--months is a number over 0, and --drift a number in eV per month")
	}
	history, err := f.setup.One(env)
	if err != nil {
		return err
	}
	standing, err := intervalStanding(env, history)
	if err != nil {
		return err
	}
	r, doc := showInterval(history, standing, rate)
	if f.accept || changed("months") {
		if r, doc, err = setInterval(env, history, standing, f.operator, f.months, rate); err != nil {
			return err
		}
	}
	return command.Emit(env, r, doc)
}

func intervalForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	standing, err := intervalStanding(env, history)
	if err != nil {
		return nil, err
	}
	months := &kit.Field{Label: "Months between checks", Hint: "Leave it empty to take the proposal for the drift below."}
	drift := &kit.Field{
		Label:    "Drift, eV per month",
		Required: true,
		Hint:     "The size of the drift that the interval has to allow for.",
	}
	operator := ledger.OperatorField(env)
	intro := "The drift is not known yet. Run a drift study, or type a rate that your own records show."
	if limits := standing.Advice(nil).Intervals; limits != nil {
		drift.Value = fmt.Sprintf("%.4f", limits.Rate)
		intro = fmt.Sprintf("For the drift below the proposal is %s, and the longest allowed is %s.",
			describe.Months(limits.Proposed), describe.Months(limits.Longest))
	}
	observed := drift.Value
	fields := []*kit.Field{months, drift, operator}
	form := kit.NewForm(ledger.Title("Set the interval", history), fields, func() (kit.Next, error) {
		length, monthsErr := months.Number()
		rate, err := drift.OptionalNumber()
		if months.Text() != "" && monthsErr == nil && length <= 0 {
			monthsErr = months.Fault(errors.New("give a number over 0"))
		}
		if err = cmp.Or(monthsErr, err); err != nil {
			return kit.Stay(), err
		}
		if drift.Text() == observed {
			rate = nil
		}
		_, doc, err := setInterval(env, history, standing, operator.Text(), length, rate)
		return kit.Replace(kit.Show(doc)), err
	})
	form.Intro, form.Action = "The interval is now "+describe.Months(standing.Months)+". "+intro, "set it"
	return form, nil
}
