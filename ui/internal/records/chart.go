package records

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/budget"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

type chartResult struct {
	setupStatus
	WarningLimit float64      `json:"warning_limit"`
	Points       []chartPoint `json:"points"`
}

type chartPoint struct {
	Measured time.Time      `json:"measured"`
	Session  int            `json:"session"`
	Phase    sessions.Phase `json:"phase"`
	Drift    calc.Offsets   `json:"drift"`
	U95      float64        `json:"u95"`
	Delta    float64        `json:"delta"`
	State    calc.State     `json:"state"`
	Photon   *calc.Photon   `json:"photon"`
	// Weight says whether the check counts.
	Weight     sessions.Weight      `json:"weight"`
	Doubts     []sessions.Doubt     `json:"doubts"`
	Withdrawal *sessions.Withdrawal `json:"withdrawal"`
}

func pointOf(fact sessions.Fact) chartPoint {
	check := fact.Check
	return chartPoint{
		Measured:   check.Measured,
		Session:    fact.Session,
		Phase:      check.Phase,
		Drift:      check.Drift,
		U95:        check.U95,
		Delta:      check.Delta,
		State:      check.State,
		Photon:     check.Photon,
		Weight:     fact.Weight,
		Doubts:     append([]sessions.Doubt{}, fact.Doubts...),
		Withdrawal: fact.Withdrawal,
	}
}

// chart is a setup's control chart up to a moment. It is also its screen.
type chart struct {
	env      *command.Env
	history  sessions.History
	standing sessions.Standing
	all      bool
}

func newChart(env *command.Env, history sessions.History) *chart {
	return &chart{env: env, history: history, standing: history.At(env.Now())}
}

func (c *chart) from() time.Time {
	if c.all {
		return time.Time{}
	}
	return ledger.YearTo(c.history, c.standing.At)
}

func (c *chart) checks() []sessions.Fact { return ledger.Checks(c.history, c.from(), c.standing.At) }

func (c *chart) document() document.Document {
	doc := ledger.Page("Control chart", c.history)
	doc.Add(describe.Standing(c.standing))
	doc.Add(describe.Reasons(c.standing)...)
	if len(c.checks()) == 0 {
		doc.Add(document.Paragraph("There is no check to plot yet. " +
			"Run one, or bring in earlier records with xpscal history import."))
		return doc
	}
	doc.Add(document.Figure{Chart: ledger.ControlChart(c.history, c.from(), c.standing.At)}, describe.Schedule(c.standing))
	doc.Add(ledger.CheckTable(c.checks())...)
	if photon := ledger.Photon(c.history, c.standing.At); photon != nil {
		doc.Add(document.Heading("Effective photon energy (X2.5.7)"))
		doc.Add(photon...)
	}
	return doc
}

func chartCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var all bool
	cmd := &cobra.Command{
		Use:   "chart",
		Short: "Draw a setup's control chart, with the forecast",
		Long: `Plots the drift of gold and copper at each check of the last year, with U95 as
error bars, against the warning and tolerance limits (8.14). A clear trend gives
the date on which the warning limit will be reached. The exit status is 1 when
the setup is not in calibration.`,
		Example: `  xpscal chart --setup K-Alpha
  xpscal chart --setup K-Alpha --all --report chart.pdf`,
		Args: cobra.NoArgs,
	}
	setup.Add(cmd, "the only one")
	cmd.Flags().BoolVar(&all, "all", false, "plot every check, not only the last year's")
	saved := export.ReportFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		history, err := setup.One(env)
		if err != nil {
			return err
		}
		c := newChart(env, history)
		c.all = all
		r := chartResult{statusOf(history, c.standing), calc.WarningLimit(c.standing.Setup.Delta), []chartPoint{}}
		for _, fact := range c.checks() {
			r.Points = append(r.Points, pointOf(fact))
		}
		doc := c.document()
		return cmp.Or(command.Emit(env, r, doc), saved.Save(doc), command.Trust(r.Doubts))
	}
	return cmd
}

func chartScreen(env *command.Env, history sessions.History) (kit.Screen, error) {
	return newChart(env, history), nil
}

func (c *chart) Title() string           { return ledger.Title("Control chart", c.history) }
func (c *chart) Update(tea.Msg) kit.Next { return kit.Stay() }

func (c *chart) Keys() []kit.Key {
	keys := []kit.Key{{Press: "enter", Help: "figures", Do: func() kit.Next {
		doc := ledger.Page("Checks", c.history)
		checks := c.checks()
		slices.Reverse(checks)
		doc.Add(describe.Standing(c.standing))
		doc.Add(describe.Reasons(c.standing)...)
		doc.Add(describe.Schedule(c.standing))
		doc.Add(ledger.CheckTable(checks)...)
		return kit.Push(kit.Show(doc))
	}}}
	if now := c.standing.At; len(ledger.Checks(c.history, time.Time{}, ledger.YearTo(c.history, now))) > 0 {
		help := "all years"
		if c.all {
			help = "last year"
		}
		keys = append(keys, kit.Key{Press: "a", Help: help, Do: kit.Act(func() { c.all = !c.all })})
	}
	if len(c.history.Photons(c.standing.At)) > 0 {
		keys = append(keys, kit.Key{
			Press: "p",
			Help:  "photon energy",
			Do:    ledger.Item(c.env, c.history, "Photon energy", "", budget.PhotonScreen).Do,
		})
	}
	return append(keys, export.SaveKey(describe.Name(c.history)+" control chart "+describe.Date(c.standing.At),
		c.document), kit.Back())
}

func (c *chart) View(canvas kit.Canvas) []string {
	above := document.Document{Blocks: []document.Block{describe.Standing(c.standing)}}.Lines(canvas.Look, canvas.Width)
	below := canvas.Wrap(look.Plain, c.outlook(), canvas.Width)
	plotted := ledger.ControlChart(c.history, c.from(), c.standing.At).Draw(canvas.Look, canvas.Width,
		canvas.Height-len(above)-len(below))
	return slices.Concat(above, plotted, below)
}

func (c *chart) outlook() string {
	switch standing := c.standing; {
	case len(standing.Damage) > 0:
		return fmt.Sprintf("Points may be missing: %s cannot be read whole.", describe.Count(len(standing.Damage), "log"))
	case !standing.Forecast.IsZero():
		return "Forecast: " + describe.Forecast(standing) + "."
	}
	return "No forecast: the checks show no clear trend to go on from."
}
