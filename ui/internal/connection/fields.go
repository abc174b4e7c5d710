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
	values map[string]func() (string, error)
	more   *kit.Field
}

func newSheet(spec connect.Spec) *sheet {
	return &sheet{spec: spec, values: map[string]func() (string, error){}}
}

func (s *sheet) add(field kit.Field) *kit.Field {
	s.fields = append(s.fields, &field)
	return &field
}

func fieldFor(question connect.Question) kit.Field {
	field := kit.Field{
		Label: question.Label, Hint: question.Hint, Value: question.Usual,
		Choices: question.Choices, Required: question.Required,
	}
	switch {
	case question.File:
		field.Path = kit.FilePath
	case question.Folder:
		field.Path = kit.FolderPath
	}
	return field
}

// question adds a field for a key, which starts from the spec's value if that can
// still be chosen. The key is left out of the spec while the field is hidden.
func (s *sheet) question(question connect.Question) *kit.Field {
	field := s.add(fieldFor(question))
	stored := s.spec.Keys[question.Key]
	at := slices.IndexFunc(field.Choices, func(choice string) bool { return strings.EqualFold(choice, stored) })
	switch {
	case at >= 0:
		field.Value = field.Choices[at]
	case stored != "" && field.Choices == nil:
		field.Value = stored
	case stored != "" && question.Usual == "":
		field.Choices = append(slices.Clone(field.Choices), stored)
		field.Value = stored
	}
	s.values[question.Key] = func() (string, error) {
		switch {
		case field.Text() == question.Unsaid || field.Hidden != nil && field.Hidden():
			return "", nil
		case question.Number:
			number, err := field.Number()
			return fmt.Sprint(number), err
		}
		return field.Text(), nil
	}
	return field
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

// answers is the spec that the fields now describe.
func (s *sheet) answers(target string) (connect.Spec, error) {
	spec := connect.Spec{Kind: s.spec.Kind, Target: target, Keys: map[string]string{}}
	if s.more != nil && s.more.Text() != "" && (s.more.Hidden == nil || !s.more.Hidden()) {
		others, err := connect.Split(":," + s.more.Text())
		if err == nil && others.Target != "" {
			err = fmt.Errorf("write key=value, not %q", strings.TrimPrefix(others.Target, ","))
		}
		if err != nil {
			return connect.Spec{}, s.more.Fault(err)
		}
		spec.Keys = others.Keys
	}
	for _, key := range slices.Sorted(maps.Keys(s.values)) {
		value, err := s.values[key]()
		if err != nil {
			return connect.Spec{}, err
		}
		if value != "" {
			spec.Keys[key] = value
		}
	}
	return spec, nil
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
