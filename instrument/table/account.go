package table

// Account says how a table was read. Every filled row and column is in it,
// with what it was used for or why it was left out.
type Account struct {
	// Name is the file, with the sheet of a workbook.
	Name    string `json:"name"`
	Columns []Part `json:"columns"`
	Rows    []Part `json:"rows"`
	// Warnings tell what was assumed.
	Warnings []string `json:"warnings,omitempty"`
}

// Part is a column, or a run of rows that were read alike.
type Part struct {
	// Where is such as "column B" or "rows 2-8".
	Where string `json:"where"`
	// Text is the heading, or the start of a row that is not a measurement.
	Text string `json:"text,omitempty"`
	Use  Use    `json:"use"`
	// Meaning is what it was used for, or why it was left out.
	Meaning string `json:"meaning"`
}

// Use is what became of a Part.
type Use string

// The uses of a row or a column.
const (
	UsedAsValues  Use = "values"
	UsedAsFact    Use = "fact"
	UsedAsHeading Use = "heading"
	LeftOut       Use = "left_out"
	// SetAside is left out although it looks like values, so it deserves a notice.
	SetAside Use = "set_aside"
)

// IsUsed reports whether the part counts.
func (p Part) IsUsed() bool { return p.Use != LeftOut && p.Use != SetAside }

// String names the part, with its text.
func (p Part) String() string {
	if p.Text == "" {
		return p.Where
	}
	return p.Where + ` "` + p.Text + `"`
}

// Notices gives the warnings, and a line for each part that was set aside.
func (a Account) Notices() []string {
	var notices []string
	for _, parts := range [][]Part{a.Columns, a.Rows} {
		for _, part := range parts {
			if part.Use == SetAside {
				notices = append(notices, a.Name+": left out "+part.String()+": "+part.Meaning)
			}
		}
	}
	return append(notices, a.Warnings...)
}
