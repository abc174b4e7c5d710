package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

// amendFlags name the session that withdraw or accept is about.
type amendFlags struct {
	setup            ledger.Choice
	session          int
	reason, operator string
}

func (f *amendFlags) add(cmd *cobra.Command) {
	f.setup.Add(cmd, "none: it is needed")
	ledger.OperatorFlag(cmd, &f.operator)
	cmd.Flags().IntVar(&f.session, "session", 0, "the session's `number`, as xpscal log lists it")
	cmd.Flags().StringVar(&f.reason, "reason", "", "why, as `text` for the record")
}

func (f *amendFlags) history(env *command.Env) (sessions.History, error) {
	if f.setup.Name == "" || f.session == 0 {
		return sessions.History{}, errors.New("name the setup with --setup and the session with --session; " +
			"xpscal log lists them")
	}
	return f.setup.One(env)
}

func withReasonFlag(err error) error {
	if errors.Is(err, sessions.ErrNoReason) {
		return fmt.Errorf("%w: give --reason", err)
	}
	return err
}

// The answers to whether a withdrawn session's change of work function was made.
const (
	wasChanged   = "changed"
	wasUntouched = "untouched"
)

func withdrawCommand(env *command.Env) *cobra.Command {
	var flags amendFlags
	var workFunction string
	cmd := &cobra.Command{
		Use:   "withdraw",
		Short: "Take back a check, correction, import, repair or unfinished session",
		Long: `Records that a session no longer counts. Nothing is erased: the log, chart and
report still show it, with your name and reason. Every state, correction and due
date becomes what it would have been without it. A withdrawal can be withdrawn.

A work function that was really changed stays changed, so the setup then needs a
check. If the session's change was never made, give --work-function untouched.`,
		Example: `  xpscal withdraw --setup K-Alpha --session 7 --reason "84.97 was typed for 84.097"`,
		Args:    cobra.NoArgs,
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&workFunction, "work-function", "", "`changed|untouched`: whether the session's change of "+
		"work function was made (default: ask, or take it as changed)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if workFunction != "" && workFunction != wasChanged && workFunction != wasUntouched {
			return fmt.Errorf("--work-function is changed or untouched, not %q", workFunction)
		}
		history, err := flags.history(env)
		if err != nil {
			return err
		}
		target, err := history.Session(flags.session)
		if err != nil {
			return err
		}
		if workFunction == "" && flags.reason != "" && target.ChangesWorkFunction() {
			if workFunction, err = askWorkFunction(cmd.Context(), env); err != nil {
				return err
			}
		}
		withdrawal := sessions.Withdrawal{
			Session:               flags.session,
			Reason:                flags.reason,
			WorkFunctionUntouched: workFunction == wasUntouched,
		}
		r, doc, err := withdraw(env, history, flags.operator, withdrawal)
		if err != nil {
			return withReasonFlag(err)
		}
		return command.Emit(env, r, doc)
	}
	return cmd
}

const workFunctionQuestion = "This session records a change of work function. " +
	"Was that change really made on the instrument?"

// askWorkFunction takes the safe answer when nobody can be asked.
func askWorkFunction(ctx context.Context, env *command.Env) (string, error) {
	if env.JSON || !command.HasTerminal() {
		env.Notice("this session changed the work function, which is taken to stay changed; " +
			"if it never was, withdraw this withdrawal and give --work-function untouched")
		return wasChanged, nil
	}
	answer := ""
	choose := func(chosen string) func() kit.Next {
		return func() kit.Next {
			answer = chosen
			return kit.Pop()
		}
	}
	question := kit.NewMenu("Withdraw a session",
		kit.Item{Label: "Yes, or I am not sure", Hint: "The setup will need a check.", Do: choose(wasChanged)},
		kit.Item{Label: "No, the instrument was not touched", Do: choose(wasUntouched)})
	question.Intro = workFunctionQuestion
	if err := env.Open(ctx, question); err != nil {
		return "", err
	}
	if answer == "" {
		return "", errors.New("nothing was withdrawn")
	}
	return answer, nil
}

func withdraw(
	env *command.Env, history sessions.History, operator string, withdrawal sessions.Withdrawal,
) (recorded, document.Document, error) {
	session, err := ledger.Store(env).Withdraw(ledger.Request(history, cmp.Or(operator, env.Operator)), withdrawal)
	if err != nil {
		return recorded{}, document.Document{}, err
	}
	r, doc := recordedOf(session, "Session withdrawn", describe.Withdrawal(*session.State().Withdrawal),
		describe.Schedule(session.Standing()))
	if target, _ := history.Session(withdrawal.Session); withdrawal.WorkFunctionUntouched && target.Run != nil {
		doc.Add(document.Verdict{
			Tone: look.Caution,
			Text: "The other setups of that run still record this change of work function, so it is still taken as made. " +
				"Withdraw their sessions of that run in the same way.",
		})
	}
	return r, doc, nil
}

func acceptCommand(env *command.Env) *cobra.Command {
	var flags amendFlags
	cmd := &cobra.Command{
		Use:   "accept",
		Short: "Let a doubtful measurement count, with your reason on the record",
		Long: `Ends the doubts of a stored session, so that it renews the due date and its
correction takes effect. The record prints the doubts, your reason and your name.
Measuring again is usually the better way.`,
		Example: `  xpscal accept --setup K-Alpha --session 7 --reason "the carbon is on the clip, outside the analysed area"`,
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			history, err := flags.history(env)
			if err != nil {
				return err
			}
			r, doc, err := accept(env, history, flags.operator, flags.session, flags.reason)
			if err != nil {
				return withReasonFlag(err)
			}
			return command.Emit(env, r, doc)
		},
	}
	flags.add(cmd)
	return cmd
}

func accept(
	env *command.Env, history sessions.History, operator string, number int, reason string,
) (recorded, document.Document, error) {
	session, err := ledger.Store(env).Accept(ledger.Request(history, cmp.Or(operator, env.Operator)), number, reason)
	if err != nil {
		return recorded{}, document.Document{}, err
	}
	r, doc := recordedOf(session, "Doubts accepted", describe.Acceptance(session.State().Acceptances[0]),
		describe.Schedule(session.Standing()))
	return r, doc, nil
}
