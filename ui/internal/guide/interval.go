package guide

import (
	"cmp"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// intervalPage is 8.12.
func (r *run) intervalPage(state sessions.State) page {
	lead := document.Paragraph("That depends on how fast the scale drifts, which is not known yet.")
	body := menu([]document.Block{lead},
		kit.Item{
			Label: "Use one month for now",
			Hint:  "A drift study can be started later from the setup's page, and routine checks show the drift too.",
			Do:    r.answer(sessions.Skip),
		},
		kit.Item{
			Label: "Start a drift study now",
			Hint:  "Gold and copper every hour today, then at growing intervals. You can quit in between.",
			Do:    r.startStudy,
		},
		kit.Item{
			Label: "I know the drift rate",
			Hint:  "From your own records of this setup.",
			Do:    func() kit.Next { return r.askInterval(state, nil) },
		})
	return page{heading: "How often must it be checked?", why: whyInterval, body: body}
}

// studyResultPage ends a drift study.
func (r *run) studyResultPage(state sessions.State) page {
	body := menu([]document.Block{describe.Study(state)})
	if limits := state.StudyLimits(); limits != nil && limits.Proposed > 0 {
		reach := fmt.Sprintf("At this rate 0.7 δ is reached in %s (8.13.2), and δ in %s (Table 2).",
			describe.Months(limits.ToWarning), describe.Months(limits.ToTolerance))
		proposed := sessions.Interval{Months: limits.Proposed, Rate: limits.Rate}
		body.Lead = append(body.Lead, document.Note(reach))
		body.Items = []kit.Item{
			{
				Label:  "Adopt the proposed interval",
				Detail: describe.Months(limits.Proposed),
				Do:     func() kit.Next { return r.after(r.session.SetInterval(proposed)) },
			},
			{
				Label:  "Choose another",
				Detail: "up to " + describe.Months(limits.Longest),
				Do:     func() kit.Next { return r.askInterval(state, limits) },
			},
		}
	}
	body.Items = append(body.Items, kit.Item{Label: "Leave the interval as it is", Do: r.answer(sessions.Skip)})
	return page{heading: "The drift study's result", why: whyInterval, body: body}
}

// askInterval asks for the months, and for the rate unless a study gave it.
func (r *run) askInterval(state sessions.State, known *calc.Intervals) kit.Next {
	const intro = "The interval may use 70 % of the room that U95 leaves for drift, and never passes four months."
	rate := required("Drift, eV per month", "The faster of gold and copper.")
	rate.Hidden = func() bool { return known != nil }
	months := optional("Interval, months", "Leave it empty to take the interval that the rate supports.")
	return ask(simulatedTitle(state, "calibration interval (8.13)"), intro, []*kit.Field{&rate, &months}, func() error {
		perMonth, rateErr := rate.Number()
		interval, monthsErr := months.Number()
		if err := cmp.Or(rateErr, monthsErr); err != nil {
			return err
		}
		if known != nil {
			perMonth = known.Rate
		}
		return r.session.SetInterval(sessions.Interval{Months: interval, Rate: perMonth})
	})
}

// startStudy finishes this session, and begins a drift study in its place.
func (r *run) startStudy() kit.Next {
	if err := r.session.Answer(sessions.Answer{Reply: sessions.Skip}); err != nil {
		return r.after(err)
	}
	state := r.session.State()
	return kit.Replace(r.guide.begin(sessions.Request{
		Kind:      sessions.KindStudy,
		Setup:     sessions.Setup{Name: state.Setup.Name},
		Simulated: state.Header.Simulated,
	}))
}
