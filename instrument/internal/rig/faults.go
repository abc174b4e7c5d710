package rig

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// faults gathers the mistakes in a profile, each with its line.
type faults struct {
	path  string
	lines lineIndex
	found []fault
}

type fault struct {
	line int
	text string
}

// add blames a key, such as steps.set.0.port.
func (f *faults) add(key, format string, args ...any) {
	f.at(f.lines.find(key), fmt.Sprintf(format, args...))
}

func (f *faults) require(ok bool, key, format string, args ...any) {
	if !ok {
		f.add(key, format, args...)
	}
}

func (f *faults) at(line int, text string) { f.found = append(f.found, fault{line, text}) }

func (f *faults) err() error {
	slices.SortStableFunc(f.found, func(a, b fault) int { return cmp.Compare(a.line, b.line) })
	var errs []error
	for _, fault := range f.found {
		errs = append(errs, fmt.Errorf("%s:%d: %s", f.path, fault.line, fault.text))
	}
	return errors.Join(errs...)
}

// lineIndex gives the line of each dotted key. The decoder keeps no positions.
type lineIndex map[string]int

// find falls back on the enclosing table for a key that is missing.
func (x lineIndex) find(key string) int {
	for key = strings.ToLower(key); key != ""; key = key[:max(strings.LastIndex(key, "."), 0)] {
		if line, ok := x[key]; ok {
			return line
		}
	}
	return 1
}

type indexer struct {
	data  []byte
	lines lineIndex
}

func indexLines(data []byte) lineIndex {
	x := indexer{data, lineIndex{}}
	var parser unstable.Parser
	parser.Reset(data)
	table, repeats := "", map[string]int{}
	for parser.NextExpression() {
		switch node := parser.Expression(); node.Kind {
		case unstable.Table:
			table = x.key("", node)
		case unstable.ArrayTable:
			list := x.key("", node)
			table = fmt.Sprintf("%s.%d", list, repeats[list])
			x.note(table, node.Child())
			repeats[list]++
		case unstable.KeyValue:
			x.value(x.key(table, node), node.Value())
		}
	}
	return x.lines
}

func (x indexer) note(key string, node *unstable.Node) {
	if _, known := x.lines[key]; !known && node.Raw.Length > 0 {
		x.lines[key] = 1 + bytes.Count(x.data[:node.Raw.Offset], []byte("\n"))
	}
}

func (x indexer) key(path string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next(); {
		path = strings.TrimPrefix(path+"."+strings.ToLower(string(parts.Node().Data)), ".")
		x.note(path, parts.Node())
	}
	return path
}

func (x indexer) value(path string, node *unstable.Node) {
	x.note(path, node)
	for i, children := 0, node.Children(); children.Next(); i++ {
		if child := children.Node(); child.Kind == unstable.KeyValue {
			x.value(x.key(path, child), child.Value())
		} else {
			x.value(fmt.Sprintf("%s.%d", path, i), child)
		}
	}
}
