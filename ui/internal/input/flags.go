// Package input lets an operator name a file and settle what it leaves open,
// with flags on the command line and with questions on the screens.
package input

import (
	"github.com/spf13/cobra"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
)

// Flags holds the answers given on the command line. A command may add both
// sets of flags, and must not copy its Flags afterwards.
type Flags struct{ options formats.Options }

// AddSpectra adds the flags for reading spectra.
func (f *Flags) AddSpectra(cmd *cobra.Command) {
	f.add(cmd, formats.FlagAxis, "`kind` of energy, if a file does not say: binding, kinetic or negative-binding")
	f.add(cmd, formats.FlagPhotonEnergy, "photon energy in `eV`, if a file does not say")
	f.add(cmd, formats.FlagSignal, "`unit` of intensity, if a file does not say: counts or cps")
	f.add(cmd, formats.FlagDwell, "`seconds` per channel over all sweeps, to turn a file's cps into counts")
	f.addShared(cmd)
}

// AddTables adds the flags for reading hand-made tables.
func (f *Flags) AddTables(cmd *cobra.Command) {
	f.add(cmd, table.FlagDateOrder, "`order` of a date such as 03/04/2026: dmy, mdy or ymd")
	f.addShared(cmd)
}

// AddPositions adds AddTables and the flags for a table of peak positions.
func (f *Flags) AddPositions(cmd *cobra.Command) {
	f.AddTables(cmd)
	f.add(cmd, table.FlagColumn, "use the table's column with this `heading` or letter; with =skip, leave it out")
	f.add(cmd, table.FlagRow, "use the table's row with this `number`; with =skip, leave it out")
	f.add(cmd, table.FlagTake, "which `values` count in a table from around an adjustment: as-found, as-left or both")
	f.add(cmd, table.FlagBlankDates, "`meaning` of a blank date in a table: above or skip")
}

func (f *Flags) addShared(cmd *cobra.Command) {
	f.add(cmd, table.FlagDecimal, "decimal `mark` of a number such as 1,234: point or comma")
	f.add(cmd, table.FlagEncoding, "code `page` of a file that is not Unicode, such as windows-1250")
	f.add(cmd, table.FlagSheet, "`name` or number of the sheet to read in a workbook")
}

// Spectra is the options for reading spectra, once the flags are parsed.
func (f *Flags) Spectra() formats.Options { return f.options }

// Tables is the options for reading tables, once the flags are parsed.
func (f *Flags) Tables() table.Options { return f.options.Table }

func (f *Flags) add(cmd *cobra.Command, name, usage string) {
	if cmd.Flags().Lookup(name) != nil {
		return
	}
	cmd.Flags().Func(name, usage, func(value string) error { return f.options.Set(name, value) })
}
