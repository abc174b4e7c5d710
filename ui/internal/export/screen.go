package export

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/typed"
)

// Show is kit.Show with the key that saves the document.
func Show(doc document.Document, suggestedName string) *kit.Reader {
	reader := kit.Show(doc)
	reader.More = append([]kit.Key{SaveKey(suggestedName, func() document.Document { return doc })}, reader.More...)
	return reader
}

// SaveKey is the key s, which asks for a path, saves the document there and
// says where it went. A suggested name without a format's ending is a PDF's.
func SaveKey(suggestedName string, doc func() document.Document) kit.Key {
	return kit.Key{Press: "s", Help: "save", Do: func() kit.Next { return kit.Push(saveForm(suggestedName, doc())) }}
}

func saveForm(suggestedName string, doc document.Document) *kit.Form {
	file := &kit.Field{
		Path:  kit.FilePath,
		Label: "File", Value: freeName(suggestedName), Required: true,
		Hint: "End the name in .pdf, .html or .txt. No file is ever overwritten.",
	}
	form := kit.NewForm("Save a report", []*kit.Field{file}, func() (kit.Next, error) {
		path, err := typed.Path(file.Text())
		if err == nil {
			err = Create(path, doc)
		}
		if err != nil {
			return kit.Stay(), err
		}
		return kit.Replace(kit.Show(document.Document{Title: "Saved", Blocks: []document.Block{
			document.Verdict{Tone: look.Good, Text: "The report is saved as"}, document.Paragraph(path),
		}})), nil
	})
	form.Action = "save"
	if folder, err := os.Getwd(); err == nil {
		form.Intro = "Unless you name a folder, the file goes into " + folder
	}
	return form
}

// freeName makes of a suggestion, which may hold a setup's name, one that every
// system accepts and that no file in the working folder has.
func freeName(suggested string) string {
	ending := ".pdf"
	if _, err := FormatOf(suggested); err == nil {
		ending = filepath.Ext(suggested)
	}
	stem := strings.Trim(strings.Join(strings.FieldsFunc(strings.TrimSuffix(suggested, ending), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) && r != '.' && r != '_'
	}), "-"), ".-")
	if stem == "" {
		stem = "report"
	}
	name := stem + ending
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s-%d%s", stem, n, ending)
	}
}
