package records

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

func recordLoss(
	env *command.Env, request sessions.Request, number int, reason string,
) (recorded, document.Document, error) {
	session, err := env.Store().RecordLoss(request, number, reason)
	if err != nil {
		return recorded{}, document.Document{}, err
	}
	r, doc := recordedOf(session, "Loss recorded", describe.Loss(*session.State().Loss),
		document.Note("If the log held a repair, record that repair again. If a copy turns up, put it back in its folder."))
	return r, doc, nil
}

func lostCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var number int
	var reason, operator string
	cmd := &cobra.Command{
		Use:   "lost",
		Short: "Record that a missing or damaged log cannot be restored",
		Long: `Look for a backup first. If there is none, this puts the loss on the record, so
that the other logs verify again. The dates that the log may have been about
stay in doubt, and the setup may need a new check. A missing log is recorded
together with the missing logs next to it.`,
		Example: `  xpscal lost --setup K-Alpha --session 7 --reason "the disk failed, and the backup was older"`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("session") || !cmd.Flags().Changed("reason") {
				return errors.New("give --session and --reason; xpscal verify names the logs that are missing or damaged")
			}
			history, err := setup.One(env)
			if err != nil {
				return err
			}
			r, doc, err := recordLoss(env, ledger.Request(history, operator), number, reason)
			if err != nil {
				return err
			}
			return command.Emit(env, r, doc)
		},
	}
	setup.Add(cmd, "the only one")
	cmd.Flags().IntVar(&number, "session", 0, "the `number` of the session whose log is lost")
	cmd.Flags().StringVar(&reason, "reason", "", "how it was lost, as `text` for the record")
	ledger.OperatorFlag(cmd, &operator)
	return cmd
}

func lostForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	session := &kit.Field{Label: "Session"}
	for _, fault := range history.Losable() {
		session.Choices = append(session.Choices, strconv.Itoa(fault.Session))
	}
	if len(session.Choices) == 0 {
		return nil, errors.New("no log of this setup is missing or damaged")
	}
	session.Value = session.Choices[0]
	reason := &kit.Field{Label: "How it was lost", Required: true, Hint: "It goes into the log."}
	operator := ledger.OperatorField(env)
	fields := []*kit.Field{session, reason, operator}
	form := kit.NewForm(ledger.Title("Record a lost log", history), fields, func() (kit.Next, error) {
		number, err := strconv.Atoi(session.Text())
		if err != nil {
			return kit.Stay(), err
		}
		_, doc, err := recordLoss(env, ledger.Request(history, operator.Text()), number, reason.Text())
		return kit.Replace(kit.Show(doc)), err
	})
	form.Intro = "Look for a backup first. The loss stays on the record, " +
		"and the dates that the log was about stay in doubt."
	form.Action = "record"
	return form, nil
}
