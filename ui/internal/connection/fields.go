package connection

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/ui/internal/kit"
)

// sheet ties the fields of a form to the keys of a spec.
type sheet struct {
	spec   connect.Spec
	fields []*kit.Field
	// values gives the value of each key that has a field; empty leaves it out.
	values map[string]func() string
	more   *kit.Field
}

func newSheet(spec connect.Spec) *sheet {
	return &sheet{spec: spec, values: map[string]func() string{}}
}

func (s *sheet) add(field kit.Field) *kit.Field {
	s.fields = append(s.fields, &field)
	return &field
}

// key adds a field for a key. It is left out of the spec while it is hidden or
// shows unsaid.
func (s *sheet) key(key, unsaid string, template kit.Field) {
	field := s.add(template)
	if value := s.spec.Keys[key]; value != "" && (field.Value == "" || field.Choices == nil) {
		field.Value = value
	}
	if field.Choices != nil && field.Value != "" {
		if i := slices.IndexFunc(field.Choices, func(choice string) bool { return strings.EqualFold(choice, field.Value) }); i >= 0 {
			field.Value = field.Choices[i]
		} else {
			field.Choices = append(slices.Clone(field.Choices), field.Value)
		}
	}
	s.values[key] = func() string {
		if field.Text() == unsaid || field.Hidden != nil && field.Hidden() {
			return ""
		}
		return field.Text()
	}
}

// rest adds a field for every other key, so that none is lost. It comes last.
func (s *sheet) rest(example string) {
	others := connect.Spec{Keys: maps.Clone(s.spec.Keys)}
	maps.DeleteFunc(others.Keys, func(key, _ string) bool { return s.values[key] != nil })
	s.more = s.add(kit.Field{
		Label: "Other settings", Value: strings.TrimPrefix(others.String(), ":,"),
		Hint: "Seldom needed. Pairs such as " + example + ", with commas between them.",
	})
}

// text is the spec that the fields now describe.
func (s *sheet) text(kind, target string) (string, error) {
	spec := connect.Spec{Keys: map[string]string{}}
	if s.more.Text() != "" && (s.more.Hidden == nil || !s.more.Hidden()) {
		var err error
		if spec, err = connect.Split(":," + s.more.Text()); err == nil && spec.Target != "" {
			err = fmt.Errorf("write key=value, not %q", strings.TrimPrefix(spec.Target, ","))
		}
		if err != nil {
			return "", s.more.Fault(err)
		}
	}
	for key, value := range s.values {
		if value() != "" {
			spec.Keys[key] = value()
		}
	}
	spec.Kind, spec.Target = kind, target
	return spec.String(), nil
}

const unlisted = "not in this list"

// port adds the fields that choose a serial port or take a typed address, and
// returns the way to read them.
func (s *sheet) port(label, current string, ports []string, hidden func() bool) func() string {
	typed := kit.Field{
		Label: label, Value: current, Required: true, Hidden: hidden,
		Hint: "A serial port, such as /dev/ttyUSB0 or COM3, or a network address as HOST:PORT.",
	}
	if len(ports) == 0 {
		return s.add(typed).Text
	}
	list := s.add(kit.Field{
		Label: label, Value: current, Choices: append(slices.Clone(ports), unlisted), Hidden: hidden,
		Hint: "The serial ports of this computer. To type another, or a network address, choose \"" + unlisted + "\".",
	})
	if current != "" && !slices.Contains(ports, current) {
		list.Value = unlisted
	}
	typed.Label, typed.Hidden = "  its address", func() bool { return list.Value != unlisted || hidden != nil && hidden() }
	other := s.add(typed)
	return func() string {
		if list.Value == unlisted {
			return other.Text()
		}
		return list.Value
	}
}

// withPorts lists the serial ports, and goes on with none if that fails.
func (s *screen) withPorts(then func(ports []string) kit.Next) kit.Next {
	var ports []string
	list := s.listPorts
	return s.start("Looking for serial ports", func(context.Context) error {
		ports, _ = list()
		return nil
	}, func() kit.Next { return then(ports) })
}

// path is a typed path without the quotes that copying one adds on Windows.
func path(field *kit.Field) string { return strings.Trim(field.Text(), `"`) }

func noPorts(ports []string) string {
	if len(ports) == 0 {
		return " No serial port was found on this computer."
	}
	return ""
}
