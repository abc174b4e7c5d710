package export

import (
	"github.com/spf13/cobra"

	"example.com/xpscal/ui/internal/document"
)

// Report is the --report flag of a command.
type Report struct{ path string }

// ReportFlag adds --report FILE. A name that cannot be written is refused as
// the flags are parsed, and so before any slow work.
func ReportFlag(cmd *cobra.Command) *Report {
	report := &Report{}
	cmd.Flags().Func("report", "also write the result to a new `FILE`: .pdf, .html or .txt", func(path string) error {
		report.path = path
		return CheckCreate(path)
	})
	return report
}

// Save writes the document, if a report was asked for.
func (r *Report) Save(doc document.Document) error {
	if r.path == "" {
		return nil
	}
	return Create(r.path, doc)
}
