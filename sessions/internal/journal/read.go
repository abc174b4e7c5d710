// Package journal keeps a file of JSON objects, one a line, that is only ever
// appended to.
//
// Each line ends in ,"hash":"…"}. The hash is the SHA-256, in hex, of the
// previous line's hash in hex (nothing for the first line) followed by this
// line's bytes up to that ending.
//
// A last line with no line end and no valid hash is torn: a write was cut
// short, and was never reported as saved. It is the only damage that is mended
// from the file alone, and a copy is kept.
//
// A Writer remembers every line, so it can also put back a file that another
// program removes, cuts or changes while it is in use.
package journal

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"
)

const (
	hashOpening = `,"hash":"`
	hashClosing = `"}`
	endingSize  = len(hashOpening) + 2*sha256.Size + len(hashClosing)
)

// ErrDamaged means that a line is not what was written.
var ErrDamaged = errors.New("the line does not match its hash, so the log was changed or damaged there")

// Line is one whole line.
type Line struct {
	JSON []byte
	Hash string
}

// Contents is what a file holds.
type Contents struct {
	Lines []Line
	// Torn is an unfinished last line, or nil.
	Torn []byte

	whole []byte // the file up to the end of its last whole line
}

// Holds reports whether one of the whole lines has this hash.
func (c Contents) Holds(hash string) bool {
	return slices.ContainsFunc(c.Lines, func(line Line) bool { return line.Hash == hash })
}

// Hash is that of the last whole line.
func (c Contents) Hash() string {
	if len(c.Lines) == 0 {
		return ""
	}
	return c.Lines[len(c.Lines)-1].Hash
}

// Read checks the chain. With ErrDamaged it returns the lines before the damage.
func Read(path string) (Contents, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Contents{}, err
	}
	return parse(data)
}

func parse(data []byte) (Contents, error) {
	var contents Contents
	for raw := range bytes.Lines(data) {
		text, closed := bytes.CutSuffix(raw, []byte("\n"))
		// A copy through Windows may have gained carriage returns.
		line, ok := unseal(contents.Hash(), bytes.TrimSuffix(text, []byte("\r")))
		switch {
		case ok:
			contents.Lines = append(contents.Lines, line)
			contents.whole = data[:len(contents.whole)+len(raw)]
		case closed:
			return contents, fmt.Errorf("line %d: %w", len(contents.Lines)+1, ErrDamaged)
		default:
			contents.Torn = raw
		}
	}
	return contents, nil
}

func chain(previous string, body []byte) string {
	sum := sha256.New()
	sum.Write([]byte(previous))
	sum.Write(body)
	return hex.EncodeToString(sum.Sum(nil))
}

// Seal chains a JSON object, which has at least one member, to the line before.
func Seal(previous string, object []byte) Line {
	body := object[:len(object)-1]
	hash := chain(previous, body)
	return Line{append(bytes.Clone(body), hashOpening+hash+hashClosing...), hash}
}

func unseal(previous string, text []byte) (Line, bool) {
	if len(text) <= endingSize {
		return Line{}, false
	}
	body := text[:len(text)-endingSize]
	hash := chain(previous, body)
	return Line{text, hash}, string(text[len(body):]) == hashOpening+hash+hashClosing
}
