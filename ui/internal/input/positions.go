package input

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

const positionsTitle = "Table of positions"

// Positions takes a table of peak positions on screen. It asks what the table
// leaves open, shows how it was read, and calls Take once the operator agrees.
type Positions struct {
	Source calc.Source
	Take   func([]sessions.Item) error
	// Query says why the operator should look again, or gives "". It may be nil.
	Query func(...sessions.Item) string
	// Unheaded is true when the headings are the caller's, so that the operator would not know them.
	Unheaded bool
}

// Pick lets the operator choose a file, and returns to the caller afterwards.
func (p Positions) Pick() kit.Next {
	return kit.Push(PickTable(positionsTitle, ".", func(path string, options table.Options) (kit.Next, error) {
		return p.preview(table.File(path), options, kit.Pop().Then(kit.Pop()))
	}))
}

// Paste reads rows that were copied from a spreadsheet, and returns to the caller afterwards.
func (p Positions) Paste(text string) kit.Next { return p.paste(text, table.Options{}) }

func (p Positions) paste(text string, options table.Options) kit.Next {
	next, err := p.preview(table.Pasted(text), options, kit.Pop())
	var doubt *table.Ambiguity
	switch {
	case errors.As(err, &doubt):
		return kit.Push(ask(positionsTitle, doubt, func(value string) (kit.Next, error) {
			if err := options.Set(doubt.Flag, value); err != nil {
				return kit.Stay(), err
			}
			return kit.Pop().Then(p.paste(text, options)), nil
		}))
	case err != nil:
		return kit.Push(kit.ShowError(positionsTitle, err))
	}
	return next
}

func (p Positions) preview(from table.Input, options table.Options, done kit.Next) (kit.Next, error) {
	items, account, err := sessions.ReadTable(context.Background(), from, options, p.Source)
	if err != nil {
		return kit.Stay(), err
	}
	doc := document.Document{Title: positionsTitle}
	query := ""
	if p.Query != nil {
		query = p.Query(items...)
	}
	if query != "" {
		doc.Add(document.Verdict{Tone: look.Caution, Text: query + ". Look for a typing slip or a wrong table."})
	}
	doc.Add(document.Paragraph("Nothing is stored yet. Are these the positions as you measured them?"))
	doc.Add(PositionsRead(items))
	if p.Unheaded {
		doc.Add(document.Paragraph("The cells had no headings, so each position is given to the line that it lies near."))
	} else {
		doc.Add(Account(account)...)
	}
	screen := kit.Show(doc)
	take := func() kit.Next {
		if err := p.Take(items); err != nil {
			return kit.Replace(kit.ShowError(positionsTitle, err))
		}
		return done
	}
	screen.More = []kit.Key{{Press: "enter", Help: "use these", Do: take}, kit.Back()}
	if query != "" {
		screen.More = []kit.Key{
			{Press: "enter esc q", Help: "go back and mend it", Do: kit.Pop},
			{Press: "u", Help: "it is right: use these", Do: take},
		}
	}
	return kit.Push(screen), nil
}

// PositionsRead lists a table's positions, with a column for each line.
func PositionsRead(items []sessions.Item) document.Table {
	const mostRows = 100
	list := document.Table{Header: []string{"No."}}
	var columns [][]sessions.Item
	rows := 0
	for _, line := range calc.Lines() {
		ofLine := slices.DeleteFunc(slices.Clone(items), func(item sessions.Item) bool { return item.Line != line })
		if len(ofLine) > 0 {
			list.Header = append(list.Header, line.Name()+", eV")
			columns = append(columns, ofLine)
			rows = max(rows, len(ofLine))
		}
	}
	isDated := slices.ContainsFunc(items, func(item sessions.Item) bool { return !item.Measured.IsZero() })
	if isDated {
		list.Header = append(list.Header, "Date")
	}
	for i := range min(rows, mostRows) {
		row := []string{fmt.Sprint(i + 1)}
		date := ""
		for _, column := range columns {
			if i >= len(column) {
				row = append(row, "")
				continue
			}
			row = append(row, fmt.Sprintf("%.3f", column[i].BE))
			if !column[i].Measured.IsZero() {
				date = column[i].Measured.Format("2 Jan 2006")
			}
		}
		if isDated {
			row = append(row, date)
		}
		list.Rows = append(list.Rows, row)
	}
	return list
}
