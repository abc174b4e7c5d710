package records

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

type statusResult struct {
	At     time.Time     `json:"at"`
	Setups []setupStatus `json:"setups"`
}

type setupStatus struct {
	Name      string      `json:"name"`
	State     calc.State  `json:"state"`
	Due       *string     `json:"due"`
	Simulated bool        `json:"simulated"`
	Source    calc.Source `json:"source"`
	Delta     float64     `json:"delta"`
	LastCheck *string     `json:"last_check"`
	U95       *float64    `json:"u95"`
	Months    *float64    `json:"interval_months"`
	Trend     *calc.Trend `json:"trend"`
	// Forecast is when the trend reaches the warning limit.
	Forecast    *string          `json:"forecast"`
	Correction  *calc.Correction `json:"correction"`
	Unconfirmed bool             `json:"correction_unconfirmed"`
	Doubts      []sessions.Doubt `json:"doubts"`
	// Deviations is how many kinds of deviation the last check has.
	Deviations int `json:"deviations"`
	// Unfinished lists the sessions that can be resumed.
	Unfinished []int    `json:"unfinished"`
	Damage     []string `json:"damage"`
	// Missing lists sessions that have no log although a later one has.
	Missing []int  `json:"missing"`
	Answer  string `json:"answer,omitempty"`

	Spectrometer sessions.Spectrometer `json:"spectrometer,omitzero"`
}

func statusOf(history sessions.History, standing sessions.Standing) setupStatus {
	status := setupStatus{
		Name: history.Name(), State: standing.State, Due: ledger.Day(standing.Due), Simulated: history.Simulated,
		Source:      standing.Setup.Source,
		Delta:       standing.Setup.Delta,
		Trend:       standing.Trend,
		Forecast:    ledger.Day(standing.Forecast),
		Unconfirmed: standing.Unconfirmed(), Unfinished: []int{}, Damage: append([]string{}, standing.Damage...),
		Doubts: standing.Doubts, Deviations: standing.Deviations,
		Missing:      append([]int{}, history.Missing()...),
		Spectrometer: standing.Setup.Spectrometer,
	}
	if check := standing.Check; check != nil {
		status.LastCheck, status.U95, status.Months = ledger.Day(check.Measured), &check.U95, &standing.Months
	}
	if standing.Correction != nil {
		status.Correction = &standing.Correction.Correction
	}
	for _, open := range history.Open() {
		status.Unfinished = append(status.Unfinished, open.Number)
	}
	return status
}

func statusCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var on string
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show each setup's state and due date, now or on a past date",
		Long: `Lists the setups, for you or for a login script. The exit status is 1 unless every
real setup that is listed is in calibration; a simulated or retired one counts only
when it is named. With --on it answers "was it in calibration on that date?".`,
		Example: `  xpscal status
  xpscal status --setup K-Alpha --on 2026-03-31`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			var when *typed.When
			if cmd.Flags().Changed("on") {
				when = &typed.When{}
				if *when, err = typed.Date(on, env.Now()); err != nil {
					return err
				}
			}
			return runStatus(env, &setup, when)
		},
	}
	setup.Add(cmd, "all")
	cmd.Flags().StringVar(&on, "on", "", "answer for `YYYY-MM-DD`, with hh:mm if needed")
	return cmd
}

func runStatus(env *command.Env, setup *ledger.Choice, when *typed.When) error {
	histories, err := setup.All(env)
	if err != nil {
		return err
	}
	r, good := statusResult{At: env.Now(), Setups: []setupStatus{}}, true
	var doc document.Document
	if when != nil {
		r.At = when.Time
	}
	for _, history := range histories {
		standing := history.At(r.At)
		status := statusOf(history, standing)
		isExempt := setup.Name == "" && (history.Simulated || standing.State == sessions.Retired)
		good = good && (isExempt || standing.Treatment() == sessions.Quote)
		if when != nil {
			verdict, evidence := answer(history, standing, *when, env.Now())
			status.Answer = verdict.Text
			doc.Add(verdict, evidence)
			doc.Add(describe.Reasons(standing)...)
		} else {
			doc.Add(statusBlocks(history, standing, setup.Name != "")...)
		}
		r.Setups = append(r.Setups, status)
	}
	if len(histories) == 0 {
		if doc.Add(document.Paragraph(ledger.NoSetups)); env.JSON {
			env.Notice(ledger.NoSetups)
		}
	}
	return cmp.Or(command.Emit(env, r, doc), command.Judge(good))
}

// statusBlocks is one line for a setup, with whatever else needs attention.
func statusBlocks(history sessions.History, standing sessions.Standing, detailed bool) []document.Block {
	verdict := describe.Standing(standing)
	verdict.Text = describe.Name(history) + ": " + verdict.Text
	blocks := []document.Block{verdict}
	caution := func(text string) {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: describe.Name(history) + ": " + text})
	}
	for _, open := range history.Open() {
		if open.NextPair.IsZero() {
			caution(fmt.Sprintf("A %s is unfinished (session %d, at %s).", describe.Kind(open.Kind), open.Number, open.Stopped))
		} else {
			caution("The drift study wants its next pair at " + describe.Moment(open.NextPair) + ".")
		}
	}
	blocks = append(blocks, describe.Reasons(standing)...)
	if detailed {
		blocks = append(blocks, describe.Schedule(standing))
	}
	return blocks
}
