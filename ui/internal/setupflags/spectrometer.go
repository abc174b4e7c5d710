package setupflags

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
)

func (f *Flags) addSpectrometer(cmd *cobra.Command) {
	flags := cmd.Flags()
	spectrometer := &f.request.Setup.Spectrometer
	flags.StringVar(
		&spectrometer.Name,
		"spectrometer",
		"",
		"`name` of the instrument; its setups share repairs and the work function",
	)
	flags.StringVar(&spectrometer.Model, "model", "", "the spectrometer's maker and model, as `text` for the record")
	flags.StringVar(&spectrometer.Serial, "serial", "", "the spectrometer's serial `number`")
	flags.StringVar(&spectrometer.Laboratory, "laboratory", "", "the laboratory's `name`")
	flags.StringVar(&spectrometer.Foils, "foils", "", "supplier and lot of the reference foils, as `text`")
	flags.Float64Var(&spectrometer.Purity, "purity", 0, "purity of the least pure foil, in `percent`; at least 99.8")
}

// SpectrometerFields ask on screen what the flags of a spectrometer give.
type SpectrometerFields struct {
	name, model, serial, laboratory, foils, purity kit.Field

	was sessions.Spectrometer
}

// NewSpectrometerFields starts from what is stated so far. The particulars of
// another spectrometer that is known already are not asked again.
func NewSpectrometerFields(stated sessions.Spectrometer, known []sessions.Spectrometer) *SpectrometerFields {
	f := &SpectrometerFields{
		was:  stated,
		name: kit.Field{Label: "Spectrometer", Value: stated.Name},
		model: kit.Field{
			Label: "Maker and model",
			Value: stated.Model,
			Hint:  "Optional. It is printed on every record.",
		},
		serial: kit.Field{
			Label: "Serial number",
			Value: stated.Serial,
			Hint:  "Optional. It is printed on every record.",
		},
		laboratory: kit.Field{
			Label: "Laboratory",
			Value: stated.Laboratory,
			Hint:  "Optional. It is printed on every record.",
		},
		foils: kit.Field{
			Label: "Foils",
			Value: stated.Foils,
			Hint:  "Optional. Their supplier and lot numbers, for the record.",
		},
		purity: kit.Field{
			Label: "Purity of the foils, %",
			Hint:  "Optional. That of the least pure foil; at least 99.8.",
		},
	}
	if stated.Purity != 0 {
		f.purity.Value = strconv.FormatFloat(stated.Purity, 'f', -1, 64)
	}
	f.name.Hint = "Setups that name the same instrument share its repairs and its work function."
	var names []string
	for _, spectrometer := range known {
		names = append(names, spectrometer.Name)
	}
	if names != nil {
		f.name.Hint += " So far: " + describe.List(names) + "."
	}
	isJoining := func() bool {
		typed := sessions.Spectrometer{Name: f.name.Text()}
		return !typed.Is(stated) && slices.ContainsFunc(known, typed.Is)
	}
	for _, field := range f.List()[1:] {
		field.Hidden = isJoining
	}
	return f
}

// List gives the fields in the order that they are asked.
func (f *SpectrometerFields) List() []*kit.Field {
	return []*kit.Field{&f.name, &f.model, &f.serial, &f.laboratory, &f.foils, &f.purity}
}

// Name is the field of the spectrometer's name.
func (f *SpectrometerFields) Name() *kit.Field { return &f.name }

// Read gives all that the fields state.
func (f *SpectrometerFields) Read() (sessions.Spectrometer, error) {
	stated := sessions.Spectrometer{Name: f.name.Text()}
	if err := f.name.Fault(stated.Check()); err != nil || f.model.Hidden() {
		return stated, err
	}
	purity, err := f.purity.Number()
	stated.Model = f.model.Text()
	stated.Serial = f.serial.Text()
	stated.Laboratory = f.laboratory.Text()
	stated.Foils = f.foils.Text()
	stated.Purity = purity
	return stated, cmp.Or(err, f.purity.Fault(sessions.CheckPurity(purity)))
}

// Changes is Read for an edit, in which an emptied name takes the setup off its spectrometer.
func (f *SpectrometerFields) Changes() (sessions.Spectrometer, error) {
	stated, err := f.Read()
	if stated.Name == "" && f.was.Name != "" {
		return sessions.Spectrometer{Name: sessions.NoSpectrometer}, err
	}
	return stated, err
}
