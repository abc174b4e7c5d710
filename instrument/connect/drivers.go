package connect

import (
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/folder"
	"example.com/xpscal/instrument/internal/prodigy"
	"example.com/xpscal/instrument/internal/rig"
	"example.com/xpscal/instrument/internal/scienta"
	"example.com/xpscal/instrument/internal/spec"
	"example.com/xpscal/instrument/sim"
)

// Question asks an operator for one key of a spec, or for its target.
type Question = spec.Question

// Driver is one kind of spec, with all that is needed to offer it and ask for it.
type Driver struct {
	Kind string
	// Usage is the spec as help writes it, such as prodigy:HOST[:PORT].
	Usage string
	// Title, Summary and Help describe it in a menu, each longer than the last.
	Title, Summary, Help string
	// Intro stands above the Questions, which come before any connection is
	// made. The first asks for the target. A kind with none needs no target.
	Intro     string
	Questions []Question
	// OtherKeys is an example of the keys that no question asks for.
	OtherKeys string
	// Live is true for hardware whose scans xpscal runs. Ask has more questions for it.
	Live bool

	parse func(text string) (opener, error)
	// offer, when not nil, finds the further questions without opening anything.
	offer func(Spec) (Offer, error)
}

// Drivers lists every kind of spec, in the order of a menu.
func Drivers() []Driver { return slices.Clone(drivers) }

func (d Driver) hasPath() bool {
	return len(d.Questions) > 0 && (d.Questions[0].File || d.Questions[0].Folder)
}

// Usage lists the specs that can be opened, for help and for errors.
func Usage() string {
	var usages []string
	for _, driver := range drivers {
		if driver.Kind != Manual {
			usages = append(usages, driver.Usage)
		}
	}
	last := len(usages) - 1
	return strings.Join(usages[:last], ", ") + " or " + usages[last]
}

// driverOf is the table's entry for the kind that a spec begins with.
func driverOf(text string) (Driver, bool) {
	kind, _, _ := strings.Cut(strings.TrimSpace(text), ":")
	i := slices.IndexFunc(drivers, func(driver Driver) bool { return strings.EqualFold(driver.Kind, kind) })
	if i < 0 {
		return Driver{}, false
	}
	return drivers[i], true
}

const (
	simulator = "sim"
	asStated  = "as the file says"
)

// drivers is the one table of them. Specs, the connection screen, help and
// completion all follow it.
var drivers = []Driver{
	{
		Kind: Manual, Usage: Manual,
		Title: "Files or typed positions", Summary: "any instrument",
		Help: "You measure with the instrument's own software. For each scan you then pick the exported file, " +
			"or type the peak's position. Nothing needs connecting.",
		parse: parseManual,
	},
	{
		Kind: "folder", Usage: "folder:DIR", OtherKeys: "settle=5 for a slow share",
		Title: "A watched folder", Summary: "any instrument that exports files",
		Help: "You measure with the instrument's own software and export into one folder, " +
			"which may be on a network share. xpscal takes each file as it lands.",
		Intro: "Which folder will you export the scans to?",
		Questions: []Question{
			{
				Label: "Folder", Required: true, Folder: true,
				Hint: "As this computer sees it. Files that are there already are left alone.",
			},
			{
				Key: "axis", Label: "Energies", Choices: []string{asStated, "binding", "kinetic"}, Unsaid: asStated,
				Hint: "Only for files of bare columns, which do not say what they hold.",
			},
			{
				Key: "signal", Label: "Values", Choices: []string{asStated, "counts", "cps"}, Unsaid: asStated,
				Hint: "Only for files of bare columns: counts, or counts per second.",
			},
		},
		parse: parser(folder.ParseConfig, func(ctx context.Context, c folder.Config, o Options) (*folder.Folder, error) {
			return folder.Open(ctx, c, o.Settings, o.Since, o.Seen)
		}),
	},
	{
		Kind: "prodigy", Usage: "prodigy:HOST[:PORT]", Live: true,
		OtherKeys: "safe=end to keep the voltages up between scans",
		Title:     "SPECS Prodigy", Summary: "xpscal runs the scans, over the network",
		Help: "For a SPECS analyser run by SpecsLab Prodigy with Remote Control. You only position the foils.",
		Intro: "In Prodigy, open Remote Control, pick a template and allow remote connections. " +
			"Whenever xpscal disconnects, as it does after this step, Prodigy puts its devices in their safe state, " +
			"which may switch the X-rays off.",
		Questions: []Question{computer("Prodigy", "7010")},
		parse:     parser(prodigy.ParseConfig, withSettings(prodigy.Open)),
	},
	{
		Kind: "peak", Usage: "peak:HOST[:PORT]", Live: true,
		OtherKeys: "supplies=zero to set the voltages to zero at the end",
		Title:     "Scienta Omicron PEAK", Summary: "xpscal runs the scans, over the network",
		Help:      "For a Scienta Omicron analyser run by PEAK. You only position the foils.",
		Intro:     "Start PEAK, activate its servers, and end any measurement there.",
		Questions: []Question{computer("PEAK", "8087"), scienta.WorkFunctionQuestion},
		parse:     parser(scienta.ParseConfig, withSettings(scienta.Open)),
	},
	{
		Kind: "rig", Usage: "rig:PROFILE.toml", Live: true, OtherKeys: "hv=1486.7",
		Title: "A home-built rig", Summary: "xpscal drives a voltage source and a counter",
		Help:  "For an analyser whose energy is set by a programmable source. A profile file describes the devices.",
		Intro: "Which file describes the rig? xpscal profiles lists those to start from.",
		Questions: []Question{{
			Label: "Profile", Required: true, File: true,
			Hint: "To make one, run xpscal profiles keithley2400-sr400 > my-rig.toml in another terminal, " +
				"and edit the lines marked CHECK.",
		}},
		parse: parser(func(s Spec) (Spec, error) { return s, rig.Check(s) }, withSettings(rig.Open)),
		offer: offerPorts,
	},
	{
		Kind: simulator, Usage: simulator,
		Title: "The simulator", Summary: "for practice",
		Help:  "A made-up instrument. Its results are marked as simulated, and never count as a calibration.",
		parse: parseSimulator,
	},
}

func computer(software, port string) Question {
	return Question{
		Label: "Computer", Usual: "localhost", Required: true,
		Hint: "The name or IP address of the computer that runs " + software + "; localhost is this one. " +
			"Add :PORT if it is not " + port + ".",
	}
}

type opener func(context.Context, Options) (instrument.Instrument, error)

// parser joins a driver's way of reading its spec to its way of opening.
func parser[Config any, Opened instrument.Instrument](
	read func(Spec) (Config, error), open func(context.Context, Config, Options) (Opened, error),
) func(string) (opener, error) {
	return func(text string) (opener, error) {
		s, err := spec.Parse(text)
		if err != nil {
			return nil, blame(text, err)
		}
		s.Target = expandHome(s.Target)
		config, err := read(s)
		if err != nil {
			return nil, blame(text, err)
		}
		return func(ctx context.Context, o Options) (instrument.Instrument, error) { return open(ctx, config, o) }, nil
	}
}

// withSettings is for a driver that needs no more of the options than the setup's settings.
func withSettings[Config, Opened any](
	open func(context.Context, Config, instrument.Settings) (Opened, error),
) func(context.Context, Config, Options) (Opened, error) {
	return func(ctx context.Context, config Config, o Options) (Opened, error) {
		return open(ctx, config, o.Settings)
	}
}

func parseSimulator(text string) (opener, error) {
	_, keys, _ := strings.Cut(strings.TrimSpace(text), ":")
	config, err := sim.ParseConfig(keys)
	return func(_ context.Context, o Options) (instrument.Instrument, error) {
		return sim.New(config, sim.Options{Settings: o.Settings, Now: o.Now, Epoch: o.Epoch, Salt: o.Salt}), nil
	}, err
}

var errNothingToOpen = errors.New("manual has nothing to connect to")

func parseManual(text string) (opener, error) {
	if s, err := spec.Parse(text); err != nil || s.String() != Manual {
		return nil, blame(text, errors.New("manual takes no settings"))
	}
	return func(context.Context, Options) (instrument.Instrument, error) { return nil, errNothingToOpen }, nil
}
