package input

import (
	"testing"

	"github.com/spf13/cobra"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
)

func TestOneCommandTakesBothSetsOfFlags(t *testing.T) {
	var flags Flags
	cmd := &cobra.Command{}
	flags.AddSpectra(cmd)
	flags.AddTables(cmd)
	err := cmd.ParseFlags([]string{
		"--axis=kinetic", "--photon-energy=1486.7", "--signal=cps", "--seconds-per-channel=0.5",
		"--date-order=DMY", "--decimal=comma", "--encoding=cp850", "--sheet=March",
	})
	tables := table.Options{DateOrder: table.DayFirst, Decimal: table.Comma, Encoding: "cp850", Sheet: "March"}
	spectra := formats.Options{Axis: formats.Kinetic, PhotonEnergy: 1486.7, Signal: instrument.Rate, Dwell: 0.5, Table: tables}
	if err != nil || flags.Tables() != tables || flags.Spectra() != spectra {
		t.Errorf("%+v, %v", flags.Spectra(), err)
	}
}
