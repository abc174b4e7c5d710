package fit

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/ui/internal/tools/analysis"
)

const (
	// Version 2 adds the shapes voigt and la, and tougaard_c. A model that uses
	// none of them is saved as version 1, so that older programs can read it.
	firstVersion = 1
	modelVersion = 2
	largestModel = 1 << 20
)

// modelFile is the stored form of a model.
type modelFile struct {
	Version    int            `toml:"version"`
	Background fit.Background `toml:"background,omitempty"`
	TougaardC  float64        `toml:"tougaard_c,omitempty"`
	Range      string         `toml:"range,omitempty"`
	Peaks      []peakFile     `toml:"peak"`
}

type peakFile struct {
	Name      string    `toml:"name"`
	Shape     fit.Shape `toml:"shape,omitempty"`
	RSF       float64   `toml:"rsf,omitempty"`
	BE        written   `toml:"be,omitempty"`
	FWHM      written   `toml:"fwhm,omitempty"`
	Area      written   `toml:"area,omitempty"`
	Mix       written   `toml:"mix,omitempty"`
	Asymmetry written   `toml:"asymmetry,omitempty"`
	Alpha     written   `toml:"alpha,omitempty"`
	Beta      written   `toml:"beta,omitempty"`
}

// parameters is indexed by fit.Role.
func (p *peakFile) parameters() []*written {
	return []*written{&p.BE, &p.FWHM, &p.Area, &p.Mix, &p.Asymmetry, &p.Alpha, &p.Beta}
}

// written is a parameter's text. A bare number in the file reads as its digits.
type written struct{ Text string }

func (w written) MarshalText() ([]byte, error) { return []byte(w.Text), nil }

func (w *written) UnmarshalText(text []byte) error {
	if w.Text = string(text); strings.TrimSpace(w.Text) == "" {
		return errors.New("write a number or text in quotes, or leave the line out to let the parameter go free")
	}
	return nil
}

// LoadModel reads a saved model.
func LoadModel(path string) (fit.Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return fit.Model{}, err
	}
	defer file.Close()
	// Windows editors add a byte-order mark, or save as UTF-16.
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), largestModel+1))
	if err != nil {
		return fit.Model{}, err
	}
	model, err := parseModel(data)
	if err != nil {
		return fit.Model{}, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}

func parseModel(data []byte) (fit.Model, error) {
	var stored modelFile
	var unknown *toml.StrictMissingError
	var syntax *toml.DecodeError
	switch {
	case len(data) > largestModel:
		return fit.Model{}, errors.New("the file is too large to be a peak model")
	case !utf8.Valid(data):
		return fit.Model{}, errors.New("a peak model is text in UTF-8: save the file with that encoding")
	}
	switch err := toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&stored); {
	case stored.Version > modelVersion:
		return fit.Model{}, fmt.Errorf("the model is of version %d, and needs a newer xpscal", stored.Version)
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		return fit.Model{}, fmt.Errorf(
			"line %d: a peak model has no key %q",
			line,
			strings.Join(unknown.Errors[0].Key(), "."),
		)
	case errors.As(err, &syntax):
		line, _ := syntax.Position()
		if strings.Contains(err.Error(), "cannot decode") {
			return fit.Model{}, fmt.Errorf(
				`line %d: the value is of the wrong kind: write a number, or text in quotes such as "80:92"`,
				line,
			)
		}
		return fit.Model{}, fmt.Errorf("line %d: %w", line, err)
	case err != nil:
		return fit.Model{}, err
	case stored.Version < firstVersion:
		return fit.Model{}, fmt.Errorf("a peak model starts with the line: version = %d", firstVersion)
	}
	return stored.model()
}

func (m modelFile) model() (model fit.Model, err error) {
	model.Background = analysis.Folded(m.Background)
	model.TougaardC = m.TougaardC
	if m.TougaardC != 0 && model.Background != fit.Tougaard {
		return fit.Model{}, errors.New(`tougaard_c needs the line: background = "tougaard"`)
	}
	if m.Range != "" {
		if model.Low, model.High, err = analysis.ParseRange(m.Range); err != nil {
			return fit.Model{}, fmt.Errorf("range: %w", err)
		}
	}
	for i, peak := range m.Peaks {
		model.Peaks = append(
			model.Peaks,
			fit.Peak{
				Name:  cmp.Or(strings.TrimSpace(peak.Name), fmt.Sprint("p", i+1)),
				Shape: analysis.Folded(peak.Shape),
				RSF:   peak.RSF,
			},
		)
	}
	names := Names(model)
	for i, peak := range m.Peaks {
		for role, parameter := range peak.parameters() {
			// In a file, 1,500 may be a thousand and a half or one and a half.
			if _, linked := parseLink(parameter.Text, names); !linked && strings.Contains(parameter.Text, ",") {
				return fit.Model{}, fmt.Errorf(
					"%s.%s: write %q with a decimal point and no comma",
					names[i],
					fit.Role(role),
					parameter.Text,
				)
			}
			if *model.Peaks[i].Parameter(fit.Role(role)), err = parseParameter(parameter.Text, names); err != nil {
				return fit.Model{}, fmt.Errorf("%s.%s: %w", names[i], fit.Role(role), err)
			}
		}
	}
	return model, check(model)
}

func formatModel(model fit.Model) ([]byte, error) {
	// The defaults are written out, so that the file means the same if they change.
	stored := modelFile{
		Version: firstVersion, Background: cmp.Or(model.Background, fit.ShirleyLinear),
		Range: analysis.Range(model.Low, model.High),
	}
	if model.Background == fit.Tougaard {
		stored.TougaardC = model.TougaardC
	}
	isNewShape := func(peak fit.Peak) bool { return peak.Shape == fit.Voigt || peak.Shape == fit.LA }
	if stored.TougaardC != 0 || slices.ContainsFunc(model.Peaks, isNewShape) {
		stored.Version = modelVersion
	}
	for _, peak := range model.Peaks {
		out := peakFile{Name: peak.Name, Shape: cmp.Or(peak.Shape, fit.Sum), RSF: peak.RSF}
		for role, parameter := range out.parameters() {
			p := *peak.Parameter(fit.Role(role))
			if p.Value != nil && !p.Fixed {
				p.Value = new(clamp(math.Round(*p.Value*1e6)/1e6, p))
			}
			parameter.Text = formatParameter(p)
		}
		stored.Peaks = append(stored.Peaks, out)
	}
	data, err := toml.Marshal(stored)
	return append([]byte("# A peak model for xpscal fit. Energies are in eV.\n"), data...), err
}

// saveModel never replaces a file.
func saveModel(path string, model fit.Model) error {
	data, err := formatModel(model)
	if err != nil {
		return err
	}
	return newfile.Create(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
