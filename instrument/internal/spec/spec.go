// Package spec reads and writes the one-line form that names an instrument or
// a gauge: KIND:TARGET[,key=value…].
package spec

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Spec is a parsed spec.
type Spec struct {
	Kind, Target string
	Keys         map[string]string
}

// A comma starts a setting only before "key=", so a path may hold commas.
// Doubling it makes it an ordinary comma there too.
var (
	setting = regexp.MustCompile(`(,+)( *[A-Za-z][\w-]* *=)`)
	bare    = regexp.MustCompile(`^ *[A-Za-z][\w-]* *=`)
)

// Parse splits a spec. It knows nothing of kinds or their keys.
func Parse(text string) (Spec, error) {
	kind, rest, _ := strings.Cut(strings.TrimSpace(text), ":")
	parts := split(rest)
	parsed := Spec{Kind: strings.ToLower(kind), Target: strings.TrimSpace(parts[0]), Keys: map[string]string{}}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		key = strings.ToLower(strings.TrimSpace(key))
		if _, twice := parsed.Keys[key]; twice {
			return Spec{}, fmt.Errorf("the setting %s is given twice", key)
		}
		if parsed.Keys[key] = strings.TrimSpace(value); parsed.Keys[key] == "" {
			return Spec{}, fmt.Errorf("the setting %s has no value", key)
		}
	}
	return parsed, nil
}

func split(text string) []string {
	parts, from := []string{""}, 0
	for _, at := range setting.FindAllStringSubmatchIndex(text, -1) {
		commas := at[3] - at[2]
		parts[len(parts)-1] += text[from:at[2]] + strings.Repeat(",", commas/2)
		if commas%2 == 1 {
			parts = append(parts, "")
		}
		from = at[3]
	}
	parts[len(parts)-1] += text[from:]
	return parts
}

// String is the text that Parse reads back, with the keys in order.
func (s Spec) String() string {
	escape := func(text string) string { return setting.ReplaceAllString(text, "$1$1$2") }
	text := s.Kind
	if s.Target != "" || len(s.Keys) > 0 {
		text += ":" + escape(s.Target)
	}
	for _, key := range slices.Sorted(maps.Keys(s.Keys)) {
		if s.Keys[key] != "" {
			trailing := len(text) - len(strings.TrimRight(text, ","))
			text += strings.Repeat(",", trailing+1) + key + "=" + escape(s.Keys[key])
		}
	}
	return text
}

// HasTarget is false when the target was left out, as in "prodigy:lens=X".
func (s Spec) HasTarget() bool { return s.Target != "" && !bare.MatchString(s.Target) }

// Reader takes typed values from a spec's keys, and keeps the first fault.
type Reader struct {
	spec  Spec
	known []string
	err   error
}

// Read starts reading the keys.
func (s Spec) Read() *Reader { return &Reader{spec: s} }

// Text is the key's value, or fallback.
func (r *Reader) Text(key, fallback string) string {
	r.known = append(r.known, key)
	if value, ok := r.spec.Keys[key]; ok {
		return value
	}
	return fallback
}

// Choice is one of the choices in any letter case, or fallback.
func (r *Reader) Choice(key, fallback string, choices ...string) string {
	value := r.Text(key, "")
	if value == "" {
		return fallback
	}
	for _, choice := range choices {
		if strings.EqualFold(value, choice) {
			return choice
		}
	}
	r.fail(fmt.Errorf("%s=%s: use one of %s", key, value, strings.Join(choices, ", ")))
	return fallback
}

// Number is a value from least to most, or fallback.
func (r *Reader) Number(key string, fallback, least, most float64) float64 {
	text := r.Text(key, "")
	if text == "" {
		return fallback
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		r.fail(fmt.Errorf("%s=%s: give a number from %g to %g, with no unit and no decimal comma", key, text, least, most))
		return fallback
	}
	if !(value >= least && value <= most) {
		r.fail(fmt.Errorf("%s=%s: give a number from %g to %g", key, text, least, most))
		return fallback
	}
	return value
}

// Whole is Number for an integer.
func (r *Reader) Whole(key string, fallback, least, most int) int {
	value := r.Number(key, float64(fallback), float64(least), float64(most))
	if value != float64(int(value)) {
		r.fail(fmt.Errorf("%s=%g: give a whole number", key, value))
	}
	return int(value)
}

// Seconds is a time of up to ten minutes, or fallback.
func (r *Reader) Seconds(key string, fallback time.Duration) time.Duration {
	return time.Duration(r.Number(key, fallback.Seconds(), 0.01, 600) * float64(time.Second))
}

// PhotonEnergy is the key hv in eV, or 0.
func (r *Reader) PhotonEnergy() float64 { return r.Number("hv", 0, 1, 20000) }

func (r *Reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// Err is the first bad value, or else a key that nothing asked for.
func (r *Reader) Err() error {
	for _, key := range slices.Sorted(maps.Keys(r.spec.Keys)) {
		if !slices.Contains(r.known, key) {
			r.fail(fmt.Errorf("%s has no setting %q; it has %s", r.spec.Kind, key, strings.Join(r.known, ", ")))
		}
	}
	return r.err
}
