package ods

import (
	"encoding/xml"

	"example.com/xpscal/instrument/internal/xlsx"
)

// columnLooks says which columns are hidden, and which are struck out unless a
// cell has a style of its own.
type columnLooks struct {
	count          int
	hidden, struck xlsx.Spans
}

func isHidden(element xml.StartElement) bool {
	visibility := xlsx.Attribute(element, "visibility")
	return visibility == "collapse" || visibility == "filter"
}

// readTextStyle notes whether the style that is being read has a line through its text.
func (r *reader) readTextStyle(element xml.StartElement) {
	if line := xlsx.Attribute(element, "text-line-through-style"); line != "" && r.style != "" {
		r.struckStyles[r.style] = line != "none"
	}
}

func (r *reader) readColumns(element xml.StartElement) {
	looks := &r.sheets[len(r.sheets)-1].columns
	first := looks.count
	looks.count = min(first+count(element, "number-columns-repeated"), xlsx.LastColumn)
	if isHidden(element) {
		looks.hidden.Add(first, looks.count-1)
	}
	if r.struckStyles[xlsx.Attribute(element, "default-cell-style-name")] {
		looks.struck.Add(first, looks.count-1)
	}
}
