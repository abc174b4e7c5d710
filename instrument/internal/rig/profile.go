package rig

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	profileVersion = 1
	maxProfileSize = 1 << 20
)

// Profile describes a rig's hardware. docs/rig-profiles.md explains each key.
type Profile struct {
	Version   int              `toml:"version"`
	Name      string           `toml:"name"`
	Simulated bool             `toml:"simulated"`
	Ports     map[string]*Port `toml:"port"`
	Energy    energy           `toml:"energy"`
	Dwell     gating           `toml:"dwell"`
	Steps     stepLists        `toml:"steps"`
	Tunings   []*tuning        `toml:"tuning"`

	path string
}

// Port is one link of a rig.
type Port struct {
	Address string  `toml:"address"`
	TCPPort int     `toml:"tcp_port"`
	Baud    int     `toml:"baud"`
	Framing string  `toml:"framing"`
	SendEnd *string `toml:"send_end"`
	RecvEnd string  `toml:"recv_end"`
	Timeout float64 `toml:"timeout_s"`
}

type stepLists struct {
	Open   []*step `toml:"open"`
	Sweep  []*step `toml:"sweep"`
	Set    []*step `toml:"set"`
	Count  []*step `toml:"count"`
	Finish []*step `toml:"finish"`
	Close  []*step `toml:"close"`
}

//go:embed profiles/*.toml
var shipped embed.FS

// ShippedNames lists the profiles that come with the program.
func ShippedNames() []string {
	entries, _ := shipped.ReadDir("profiles")
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".toml")
	}
	return names
}

// Shipped is the text of a profile that comes with the program.
func Shipped(name string) (string, error) {
	text, err := shipped.ReadFile("profiles/" + strings.TrimSuffix(name, ".toml") + ".toml")
	if err != nil {
		return "", fmt.Errorf("no profile is called %q; there are %s", name, strings.Join(ShippedNames(), " and "))
	}
	return string(text), nil
}

// Load reads and checks a profile.
func Load(path string) (*Profile, error) {
	if info, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no rig profile %s; xpscal profiles gives you one to start from", path)
	} else if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file: a rig is named by its profile, as in rig:my-rig.toml", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxProfileSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxProfileSize {
		return nil, fmt.Errorf("%s is too large to be a rig profile", path)
	}
	return Parse(path, data)
}

// Parse checks a profile's text. Each line of its error is PATH:LINE: cause.
func Parse(path string, data []byte) (*Profile, error) {
	data = toUTF8(data)
	profile := &Profile{path: path, Dwell: gating{UnitsPerSecond: 1}}
	err := toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(profile)
	found := &faults{path: path, lines: indexLines(data)}
	var unknown *toml.StrictMissingError
	var broken *toml.DecodeError
	switch {
	case profile.Version > profileVersion:
		found.add("version", "this profile has version %d and needs a newer xpscal", profile.Version)
	case errors.As(err, &unknown):
		for _, key := range unknown.Errors {
			line, _ := key.Position()
			found.at(line, "a profile has no key "+key.Key()[len(key.Key())-1]+" here")
		}
	case errors.As(err, &broken):
		line, _ := broken.Position()
		found.at(line, cmp.Or(unseen(data, line), plainly(broken.Error())))
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	default:
		profile.check(found)
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	return profile, nil
}

// toUTF8 takes what Windows editors save. Commands are ASCII, so no code page is
// guessed at: other bytes become U+FFFD, which a comment may hold.
func toUTF8(data []byte) []byte {
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data); err == nil {
		data = decoded
	}
	// A file that went through two conversions ends its lines with CR CR LF.
	data = regexp.MustCompile(`\r+\n|\r`).ReplaceAll(data, []byte("\n"))
	return bytes.TrimRight(data, "\x1a\x00")
}

const notUTF8 = "this line is not UTF-8: save the file in that encoding"

// unseen names a cause of a syntax error that does not show in an editor.
func unseen(data []byte, line int) string {
	lines := bytes.Split(data, []byte("\n"))
	switch text, _, _ := bytes.Cut(lines[min(max(line, 1), len(lines))-1], []byte("#")); {
	case bytes.ContainsRune(text, utf8.RuneError):
		return notUTF8
	case bytes.ContainsRune(text, '\u00a0'):
		return "this line holds a no-break space: type an ordinary one"
	}
	return ""
}

// plainly takes the names of Go types out of the decoder's messages.
func plainly(message string) string {
	message = strings.TrimPrefix(message, "toml: ")
	match := regexp.MustCompile(`^cannot decode TOML ([\w ]+?) into .*?(\S+)$`).FindStringSubmatch(message)
	if match == nil {
		return message
	}
	wanted := "a { table }"
	switch kind := strings.TrimPrefix(match[2], "*"); {
	case strings.HasPrefix(kind, "[]"):
		wanted = "a [ list ]"
	case kind == "string":
		wanted = `"text in quotes"`
	case kind == "bool":
		wanted = "true or false"
	case kind == "float64":
		wanted = "a number"
	case strings.Contains(kind, "int"):
		wanted = "a whole number"
	}
	return fmt.Sprintf("expected %s, not this %s", wanted, match[1])
}
