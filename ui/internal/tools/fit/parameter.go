package fit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/ui/internal/typed"
)

// A parameter is written the same way in forms, flags and model files.
const parameterHelp = `A start (1.2), bounds (0.8:1.5) or both; "1.2 fixed"; or a link to another peak (p1, p1+3.67, p1*0.75).`

func parseParameter(text string, names []string) (fit.Parameter, error) {
	if link, ok := parseLink(text, names); ok {
		return link, nil
	}
	var p fit.Parameter
	for word := range strings.FieldsSeq(text) {
		var err error
		switch {
		case strings.EqualFold(word, "fixed"):
			p.Fixed = true
		case strings.Contains(word, ":") && p.Min == nil && p.Max == nil:
			p.Min, p.Max, err = parseBounds(word)
		case p.Value == nil:
			p.Value, err = optionalNumber(word)
		default:
			err = errors.New("too many numbers")
		}
		if err != nil {
			return fit.Parameter{}, fmt.Errorf(
				`%q is not a start (1.2), bounds (0.8:1.5), "1.2 fixed" or a link to one of %s`,
				text,
				strings.Join(names, ", "),
			)
		}
	}
	return p, nil
}

// parseLink reads NAME, NAME+OFFSET, NAME-OFFSET or NAME*FACTOR. The longest
// name is tried first, because a name may itself end in a sign and a number.
func parseLink(text string, names []string) (fit.Parameter, bool) {
	for _, name := range slices.SortedFunc(slices.Values(names), func(a, b string) int { return len(b) - len(a) }) {
		rest, ok := strings.CutPrefix(strings.TrimSpace(text), name)
		if rest = strings.Join(strings.Fields(rest), ""); !ok || name == "" {
			continue
		}
		if rest == "" {
			return fit.Parameter{Link: name}, true
		}
		if factor, err := typed.Number(rest[1:]); err == nil && rest[0] == '*' && factor > 0 {
			return fit.Parameter{Link: name, Factor: factor}, true
		}
		if offset, err := typed.Number(rest); err == nil && strings.ContainsAny(rest[:1], "+-") {
			return fit.Parameter{Link: name, Offset: offset}, true
		}
	}
	return fit.Parameter{}, false
}

// parseBounds reads MIN:MAX, of which one may be left out.
func parseBounds(text string) (low, high *float64, err error) {
	first, second, found := strings.Cut(text, ":")
	if !found || strings.TrimSpace(first+second) == "" {
		return nil, nil, fmt.Errorf("%q is not of the form MIN:MAX", text)
	}
	if low, err = optionalNumber(first); err == nil {
		high, err = optionalNumber(second)
	}
	return low, high, err
}

func optionalNumber(text string) (*float64, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	value, err := typed.Number(text)
	return &value, err
}

func formatParameter(p fit.Parameter) string {
	number := func(value *float64) string {
		if value == nil {
			return ""
		}
		return strconv.FormatFloat(*value, 'f', -1, 64)
	}
	switch {
	case p.Link != "" && p.Offset < 0:
		return p.Link + " - " + number(new(-p.Offset))
	case p.Link != "" && p.Offset > 0:
		return p.Link + " + " + number(&p.Offset)
	case p.Link != "" && p.Factor != 0:
		return p.Link + " * " + number(&p.Factor)
	case p.Link != "":
		return p.Link
	}
	text := number(p.Value)
	if p.Min != nil || p.Max != nil {
		text += " " + number(p.Min) + ":" + number(p.Max)
	}
	if p.Fixed {
		text += " fixed"
	}
	return strings.TrimSpace(text)
}

// Names lists the names of the peaks of a model.
func Names(model fit.Model) []string {
	var names []string
	for _, peak := range model.Peaks {
		names = append(names, peak.Name)
	}
	return names
}

// check adds to the model's own check that no name could be read as a value.
func check(model fit.Model) error {
	for _, name := range Names(model) {
		if _, err := parseParameter(name, nil); name != "" && (err == nil || !strings.ContainsFunc(name, unicode.IsLetter)) {
			return fmt.Errorf("the peak name %q could be taken for a value: use a name such as p1 or C-O", name)
		}
	}
	return model.Check()
}

// constrain applies a flag's PEAK.PARAMETER=TEXT to the model.
func constrain(model fit.Model, flag, text string) error {
	for i, peak := range model.Peaks {
		for _, role := range peak.Shape.Roles() {
			if value, ok := strings.CutPrefix(text, peak.Name+"."+role.String()+"="); ok {
				return constrainParameter(model, i, role, flag, value)
			}
		}
	}
	return fmt.Errorf("write PEAK.PARAMETER=..., with a peak among %s and a parameter of its shape: "+
		"be, fwhm, area, mix, asymmetry, alpha or beta", strings.Join(Names(model), ", "))
}

func constrainParameter(model fit.Model, peak int, role fit.Role, flag, text string) (err error) {
	p := model.Peaks[peak].Parameter(role)
	switch flag {
	case "link":
		link, ok := parseLink(strings.Replace(text, "."+role.String(), "", 1), Names(model))
		if !ok {
			return fmt.Errorf(
				"write PEAK, PEAK+OFFSET or PEAK*FACTOR after the =, with a peak among %s",
				strings.Join(Names(model), ", "),
			)
		}
		*p = link
	case "fix":
		*p = fit.Parameter{Fixed: true}
		p.Value, err = optionalNumber(text)
	default:
		if p.Link != "" {
			*p = fit.Parameter{}
			if role < fit.Mix {
				return errors.New("it is linked: bound the peak that it follows")
			}
		}
		if p.Min, p.Max, err = parseBounds(text); err == nil && p.Value != nil && !p.Fixed {
			p.Value = new(clamp(*p.Value, *p))
		}
	}
	return err
}

func clamp(value float64, p fit.Parameter) float64 {
	if p.Min != nil {
		value = max(value, *p.Min)
	}
	if p.Max != nil {
		value = min(value, *p.Max)
	}
	return value
}
