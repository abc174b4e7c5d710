package prodigy

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/wire"
)

// The error codes that the driver acts on.
const (
	codeOtherClient    = 2
	codeUnknownCommand = 101
	codeNoData         = 207
	codeBadRange       = 208
	codeAcquiring      = 209
)

// refusal is an error reply.
type refusal struct {
	command string
	code    int
	text    string
}

func (r *refusal) Error() string {
	return fmt.Sprintf("Prodigy refused %s: %s (error %d)", r.command, instrument.Printable(r.text), r.code)
}

func (r *refusal) Is(target error) bool {
	return target == instrument.ErrBusy && r.code == codeOtherClient
}

// reply holds the values of an OK reply. A single value is a list of one.
type reply map[string][]string

func (r reply) text(key string) string { return strings.TrimSpace(strings.Join(r[key], " ")) }

func (r reply) number(key string) (float64, error) {
	value, err := strconv.ParseFloat(r.text(key), 64)
	if err != nil || !calc.Finite(value) {
		return 0, fmt.Errorf("Prodigy gave %s for %s, which is not a number", wire.Quote(r.text(key)), key)
	}
	return value, nil
}

var keyPattern = regexp.MustCompile(`^\w+:`)

// parseReply reads Key:Value Key:"text" Key:[v,"v"].
func parseReply(text string) (reply, bool) {
	values := reply{}
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		key := keyPattern.FindString(text)
		if key == "" {
			return nil, false
		}
		var list []string
		var ok bool
		if text = text[len(key):]; strings.HasPrefix(text, "[") {
			list, text, ok = cutList(text[1:])
		} else {
			list = []string{""}
			list[0], text, ok = cutValue(text, " ")
		}
		if !ok {
			return nil, false
		}
		values[strings.TrimSuffix(key, ":")] = list
	}
	return values, true
}

func cutList(text string) (list []string, rest string, ok bool) {
	if rest, ok = strings.CutPrefix(strings.TrimSpace(text), "]"); ok {
		return nil, rest, true
	}
	for {
		var value string
		if value, text, ok = cutValue(strings.TrimSpace(text), ", ]"); !ok {
			return nil, "", false
		}
		list, text = append(list, value), strings.TrimSpace(text)
		if rest, ok = strings.CutPrefix(text, "]"); ok {
			return list, rest, true
		}
		if text, ok = strings.CutPrefix(text, ","); !ok {
			return nil, "", false
		}
	}
}

func cutValue(text, ends string) (value, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		if at := strings.IndexAny(text, ends); at >= 0 {
			return text[:at], text[at:], true
		}
		return text, "", true
	}
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `\"`):
			i++
		case text[i] == '"':
			return strings.ReplaceAll(text[1:i], `\"`, `"`), text[i+1:], true
		}
	}
	return "", "", false
}

func quoted(text string) string {
	return `"` + strings.NewReplacer(`"`, `\"`, "\n", " ", "\r", " ").Replace(text) + `"`
}

// decimal writes a number without an exponent or the noise of a subtraction.
func decimal(value float64) string {
	text := strings.TrimRight(strconv.FormatFloat(value, 'f', 6, 64), "0")
	if strings.HasSuffix(text, ".") {
		return text + "0"
	}
	return text
}
