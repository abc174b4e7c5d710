package input

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/document"
)

// Summary says in a line or two how a table was read, and adds its warnings.
func Summary(account table.Account) []string {
	if account.Name == "" {
		return nil
	}
	parts := slices.Concat(account.Columns, account.Rows)
	used := byMeaning(parts, "%s as %s", table.UsedAsValues, table.UsedAsFact)
	// What looks like positions comes first, since a long list is cut short.
	unused := append(byMeaning(parts, "%s (%s)", table.SetAside), byMeaning(parts, "%s (%s)", table.LeftOut)...)
	lines := []string{account.Name + ": read " + shortList(used, "; ", 10)}
	if len(unused) > 0 {
		lines = append(lines, account.Name+": left out "+shortList(unused, "; ", 10))
	}
	return append(lines, account.Warnings...)
}

// byMeaning gives a phrase for each meaning, with the parts that have it.
func byMeaning(parts []table.Part, format string, uses ...table.Use) (phrases []string) {
	var meanings []string
	names := map[string][]string{}
	for _, part := range parts {
		if !slices.Contains(uses, part.Use) {
			continue
		}
		if names[part.Meaning] == nil {
			meanings = append(meanings, part.Meaning)
		}
		names[part.Meaning] = append(names[part.Meaning], part.String())
	}
	for _, meaning := range meanings {
		phrases = append(phrases, fmt.Sprintf(format, shortList(names[meaning], ", ", 3), meaning))
	}
	return phrases
}

func shortList(items []string, separator string, most int) string {
	if len(items) <= most+1 {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], separator), len(items)-most)
}

// Account shows what became of every row and column of a table.
func Account(account table.Account) []document.Block {
	if account.Name == "" {
		return nil
	}
	var used, unused document.Facts
	for _, part := range slices.Concat(account.Columns, account.Rows) {
		fact := document.Fact{Label: strings.ToUpper(part.Where[:1]) + part.Where[1:], Value: part.Meaning}
		if part.Text != "" {
			fact.Value = "“" + part.Text + "”: " + part.Meaning
		}
		if part.IsUsed() {
			used = append(used, fact)
		} else {
			unused = append(unused, fact)
		}
	}
	blocks := []document.Block{document.Heading("Read from " + account.Name), used}
	if len(unused) > 0 {
		blocks = append(blocks, document.Heading("Left out"), unused)
	}
	if len(account.Warnings) > 0 {
		blocks = append(blocks, document.Bullets(account.Warnings))
	}
	return blocks
}
