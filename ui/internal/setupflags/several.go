package setupflags

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
)

type flagValue interface {
	String() string
	Set(string) error
	Type() string
}

// repeated is a flag that remembers every value that it was given. The last one stands.
type repeated struct {
	flagValue
	given []string
}

func (r *repeated) Set(text string) error {
	r.given = append(r.given, text)
	err := r.flagValue.Set(text)
	if err != nil && strings.Contains(text, ",") {
		return errors.New("give one number, with a decimal point; for several setups, repeat the flag")
	}
	return err
}

// IsRepeatable reports whether AllowSeveral has taken charge of a flag.
func IsRepeatable(value flagValue) bool {
	_, isRepeated := value.(*repeated)
	return isRepeated
}

// perSetup lists the flags that may be given once for each setup. Those that
// tell setups apart are never shared.
var perSetup = []struct {
	name     string
	isShared bool
}{
	{name: "pass-energy"},
	{name: "retard-ratio"},
	{name: "resolution"},
	{name: "delta", isShared: true},
	{name: "sigma-r", isShared: true},
	{name: "epsilon", isShared: true},
	{name: "lens", isShared: true},
	{name: "source", isShared: true},
	{name: "emission-angle", isShared: true},
	{name: "spectrometer", isShared: true},
}

// AllowSeveral lets --setup be repeated. It must follow the other Add methods.
func (f *Flags) AllowSeveral(cmd *cobra.Command) {
	f.repeats = map[string]*repeated{}
	names := []string{"setup"}
	for _, flag := range perSetup {
		names = append(names, flag.name)
	}
	for _, name := range names {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			f.repeats[name] = &repeated{flagValue: flag.Value}
			flag.Value = f.repeats[name]
		}
	}
}

// Names lists every --setup that was given, after AllowSeveral.
func (f *Flags) Names() []string { return f.repeats["setup"].given }

// Several gives a request for each --setup. read makes one from the flags as they
// stand. isNew reports whether a setup has yet to be made.
func (f *Flags) Several(
	read func() (sessions.Request, error),
	isNew func(name string) bool,
) ([]sessions.Request, error) {
	names := f.Names()
	fresh := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isNew(name) })
	var requests []sessions.Request
	for _, name := range names {
		f.request.Setup.Name = name
		for _, flag := range perSetup {
			if err := f.choose(flag.name, flag.isShared, name, fresh); err != nil {
				return nil, err
			}
		}
		request, err := read()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		requests = append(requests, request)
	}
	return requests, nil
}

// choose sets a flag to the value that is meant for one setup.
func (f *Flags) choose(flag string, isShared bool, setup string, fresh []string) error {
	value := f.repeats[flag]
	names := f.Names()
	switch {
	case value == nil || len(value.given) == 0 || isShared && len(value.given) == 1:
		return nil
	case len(value.given) == len(names):
		return value.flagValue.Set(value.given[slices.Index(names, setup)])
	case !isShared && len(value.given) == len(fresh) && slices.Contains(fresh, setup):
		return value.flagValue.Set(value.given[slices.Index(fresh, setup)])
	case !isShared && len(value.given) == len(fresh):
		return value.flagValue.Set("0")
	}
	ways := "once for each setup, or once for each new one"
	if isShared {
		ways = "once for all, or once for each setup"
	}
	return fmt.Errorf(
		"there are %d of --setup but %d of --%s: give it %s, in the same order",
		len(names),
		len(value.given),
		flag,
		ways,
	)
}

// ErrSecondSetup refuses a repeated --setup.
var ErrSecondSetup = errors.New("this command takes one --setup; run it once for each")

// CheckOne refuses a second --setup, for a command that would change only the last.
func (f *Flags) CheckOne() error {
	if len(f.Names()) > 1 {
		return ErrSecondSetup
	}
	return nil
}
