package formats

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// Limits on the XML of a SpecsLab2 file.
const (
	mostElements = 1_000_000
	deepestXML   = 100
)

// element is a value in a SpecsLab2 file. Its tag gives only its type in the
// program; what it means is in its attributes.
type element struct {
	name, typeName string
	text           []byte
	children       []*element
}

// child follows a path of names. It is an empty element where the path ends.
func (e *element) child(path ...string) *element {
	if len(path) == 0 {
		return e
	}
	for _, child := range e.children {
		if child.name == path[0] {
			return child.child(path[1:]...)
		}
	}
	return &element{}
}

func (e *element) value(path ...string) string { return keyValue(string(e.child(path...).text)) }

func (e *element) number(path ...string) float64 {
	value, _ := number(e.value(path...))
	return value
}

// all finds the elements of a type, without looking inside those that it finds.
func (e *element) all(typeName string) []*element {
	var found []*element
	for _, child := range e.children {
		if child.typeName == typeName {
			found = append(found, child)
		} else {
			found = append(found, child.all(typeName)...)
		}
	}
	return found
}

func readElements(name, text string) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	// The text is decoded already, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	open := []*element{{}}
	for count := 0; count <= mostElements && len(open) <= deepestXML; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && count > 0 {
			return open[0], nil
		}
		if err != nil {
			return nil, xmlError(name, decoder, len(text), err)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			child := newElement(token)
			parent.children = append(parent.children, child)
			open = append(open, child)
			count++
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if len(parent.children) == 0 {
				parent.text = append(parent.text, token...)
			}
		}
	}
	return nil, fmt.Errorf("%s: its XML is past the limit of %d elements or %d levels", name, mostElements, deepestXML)
}

func xmlError(name string, decoder *xml.Decoder, length int, err error) error {
	line, _ := decoder.InputPos()
	if decoder.InputOffset() >= int64(length) {
		return fmt.Errorf("%s, line %d: %w: its XML is not closed", name, line, ErrTruncated)
	}
	return fmt.Errorf("%s, line %d: the file is damaged: %s", name, line, content.Clip(err.Error(), 100))
}

func newElement(start xml.StartElement) *element {
	made := &element{}
	for _, attribute := range start.Attr {
		switch attribute.Name.Local {
		case "name":
			made.name = attribute.Value
		case "type_name":
			made.typeName = attribute.Value
		}
	}
	return made
}
