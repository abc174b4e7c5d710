package folder

import (
	"fmt"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// Retune implements instrument.Retuner. The operator sets the analyser, so from
// now on a narrow scan is given only if it states these settings. The rest wait
// for the setup that they belong to. A survey serves any.
func (f *Folder) Retune(settings instrument.Settings) error {
	f.tuning = &instrument.Settings{PassEnergy: settings.PassEnergy, RetardRatio: settings.RetardRatio}
	return nil
}

func (f *Folder) serves(x *export, scan instrument.Scan) bool {
	return x.suits(scan) &&
		(f.tuning == nil || x.survey || x.statesTuning() && len(formats.Mismatches(x.Spectrum, *f.tuning)) == 0)
}

func (x *export) statesTuning() bool { return x.PassEnergy > 0 || x.RetardRatio > 0 }

// isUnroutable reports whether nothing says which of several setups a narrow scan belongs to.
func (f *Folder) isUnroutable(x *export) bool {
	return f.tuning != nil && len(x.lines) > 0 && !x.statesTuning()
}

const (
	unroutable     = "states no pass energy, so nothing says which setup it belongs to"
	unroutableCure = "Export it in a format that gives the pass energy, such as VAMAS, or run each setup by itself."
)

// tuned adds the analyser's setting to what an export holds, once that matters.
func (f *Folder) tuned(content string, pass, ratio float64) string {
	switch {
	case f.tuning == nil:
		return content
	case pass > 0:
		return fmt.Sprintf("%s at %g eV", content, pass)
	case ratio > 0:
		return fmt.Sprintf("%s at retard ratio %g", content, ratio)
	}
	return content
}
