package labtable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// aluminium stands for "Al" with no word on a monochromator, which may be either source.
const aluminium calc.Source = "aluminium"

// settings is instrument.Settings as a table words them.
type settings instrument.Settings

// over fills what s leaves open from other.
func (s settings) over(other settings) settings {
	s.Source = cmp.Or(s.Source, other.Source)
	if s.Source == aluminium && other.Source != calc.Mg {
		s.Source = cmp.Or(other.Source, aluminium)
	}
	if s.PassEnergy == 0 && s.RetardRatio == 0 {
		s.PassEnergy = other.PassEnergy
		s.RetardRatio = other.RetardRatio
	}
	return s
}

func (s settings) String() string {
	var words []string
	switch s.Source {
	case "":
	case aluminium:
		words = append(words, "an Al anode")
	default:
		words = append(words, s.Source.Name())
	}
	if s.PassEnergy != 0 {
		words = append(words, fmt.Sprintf("pass energy %g eV", s.PassEnergy))
	}
	if s.RetardRatio != 0 {
		words = append(words, fmt.Sprintf("retard ratio %g", s.RetardRatio))
	}
	return strings.Join(words, ", ")
}

const (
	figure    = `(\d+(?:[.,]\d+)?)`
	joiner    = `(?:\W|\bev\b|\b(?:of|to|is|was|now|set|changed)\b)*`
	passWords = `(?:pass[ -]?energ(?:y|ie)|pe|ep|epass|cae|fat)`
)

var (
	passPattern   = pattern(`(?:^|\PL)` + passWords + joiner + figure + `|` + figure + ` ?ev (?:pass|pe\b)`)
	retardPattern = pattern(`(?:^|\PL)(?:retard\w*(?: ratio)?|crr|frr|rr)` + joiner + figure)
	figurePattern = pattern(figure)
	// A source in running text needs a word that marks it as one: "Mg" alone may be a sample.
	sourcePattern = pattern(`(?:source|anode|x-?rays?|excitation|radiation|quelle|photon energy|hv|hν)\b[^,;]{0,40}|` +
		`(?:(?:non|un)\W?)?(?:mono\w*\W+)?\b(?:al|mg)\W?k\W?(?:α|a\b|alpha)[^,;]{0,25}|` +
		`(?:(?:non|un)\W?)?\bmono\w*\W+al\b|\bal\W+(?:(?:non|un)\W?)?mono\w*|\(mg\)`)
	sourceNamePattern = pattern(`^(?:(?:source|anode|x-?rays?|excitation|radiation|quelle)\W+)+`)
	magnesiumPattern  = pattern(`(?:^|\PL)(?:mg(?:k|\PL|$)|magnesium)|125[34]`)
	aluminiumPattern  = pattern(`(?:^|\PL|mono)(?:al(?:k|mono|\PL|$)|alumin)|148[67]`)
	plainPattern      = pattern(`(?:non|un|not|no)\W?mono|achromat|twin|dual|\bmono\w*\W+(?:no|false|off)\b`)
	foreignPattern    = pattern(`^\W*(?:mono\w*\W+)?(?:(?:ag|cr|zr|ti|ga)(?:\W*$|\W?[kl]\W?(?:α|a)|\W+mono)|` +
		`he\W?i+\b|synchrotron)`)
)

// settingHints spare most remarks the patterns, each of which needs one of them.
var settingHints = []string{
	"pe", "ep", "pass", "cae", "fat", "rr", "retard", "al", "mg", "mono", "source", "anode", "ray",
	"excitation", "radiation", "quelle", "photon", "hv", "hν",
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

var errTwoSettings = errors.New("it states two different settings")

func isOfSurvey(text string) bool { return containsAny(fold(text), "survey", "wide", "ubersicht") }

// settingsIn finds settings in running text, such as "mono Al, pass energy 20 eV".
func settingsIn(text string) (found settings, err error) {
	if text = fold(text); !containsAny(text, settingHints...) {
		return found, nil
	}
	keep := func(into *float64, match []string) {
		value := parseFigure(cmp.Or(match[1:]...))
		if *into != 0 && *into != value {
			err = errTwoSettings
		}
		*into = value
	}
	for clause := range strings.SplitSeq(strings.ReplaceAll(text, ", ", ";"), ";") {
		if isOfSurvey(clause) {
			continue
		}
		for _, match := range passPattern().FindAllStringSubmatch(clause, -1) {
			keep(&found.PassEnergy, match)
		}
		for _, match := range retardPattern().FindAllStringSubmatch(clause, -1) {
			keep(&found.RetardRatio, match)
		}
	}
	mentions := strings.Join(sourcePattern().FindAllString(text, -1), " ")
	source, sourceErr := parseSource(sourceNamePattern().ReplaceAllString(mentions, ""))
	found.Source = source
	return found, cmp.Or(err, sourceErr)
}

func parseFigure(text string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value
}

// parseSource reads a source as people write it. Text that names none gives "".
func parseSource(text string) (calc.Source, error) {
	if text = fold(text); text == "" {
		return "", nil
	}
	isMagnesium := magnesiumPattern().MatchString(text)
	isAluminium := aluminiumPattern().MatchString(text)
	isPlain := plainPattern().MatchString(text)
	isMono := strings.Contains(text, "mono") && !isPlain
	switch {
	case foreignPattern().MatchString(text):
		return "", outsideStandard(text)
	case isMagnesium && isAluminium:
		return "", errTwoSettings
	case isMagnesium:
		return calc.Mg, nil
	case isMono:
		return calc.MonoAl, nil
	case isPlain && (isAluminium || strings.Contains(text, "mono")):
		return calc.Al, nil
	case isAluminium:
		return aluminium, nil
	}
	return "", nil
}

// isAnode is true of a cell that shows its column to be the source, whatever its heading.
func isAnode(text string) bool {
	return strings.EqualFold(text, "mg") || strings.EqualFold(text, "al") || strings.EqualFold(text, "mono")
}

func outsideStandard(source string) error {
	return fmt.Errorf("the source %q is outside the standard, which covers Al and Mg X-rays", clip(source))
}

// parseAnalyser reads a cell under "Pass energy" or "Retard ratio". A word in
// the cell, as in "CRR 4", goes before the heading.
func parseAnalyser(text string, under role) (settings, error) {
	found, _ := settingsIn(text)
	found.Source = ""
	figures := []string{text}
	if !isWhole(text) {
		figures = figurePattern().FindAllString(strings.TrimSuffix(text, ":1"), 2)
	}
	switch {
	case len(figures) != 1:
		return found, fmt.Errorf("%q is not one %s", clip(text), under)
	case found != settings{}:
	case under == rolePass:
		found.PassEnergy = parseFigure(figures[0])
	default:
		found.RetardRatio = parseFigure(figures[0])
	}
	return found, nil
}
