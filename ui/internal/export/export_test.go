package export

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/spf13/cobra"
	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/document/documenttest"
	"example.com/xpscal/ui/internal/kit"
)

func written(t rapid.TB, format Format, doc document.Document) string {
	var out strings.Builder
	if err := Write(&out, format, doc); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// pdfPages is the text that Poppler finds on each page.
func pdfPages(t *testing.T, doc document.Document) []string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("pdftotext is not installed")
	}
	var complaints bytes.Buffer
	cmd := exec.Command("pdftotext", "-enc", "UTF-8", "-layout", "-", "-")
	cmd.Stdin, cmd.Stderr = strings.NewReader(written(t, PDF, doc)), &complaints
	text, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatal(err, complaints.String())
	}
	pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
	for i := range pages {
		pages[i] = strings.Join(strings.Fields(pages[i]), " ")
	}
	return pages
}

func TestPDFRecordIsSearchableAndMarkedOnEveryPage(t *testing.T) {
	pages := pdfPages(t, sampleRecord())
	if len(pages) < 4 || len(pages) > 6 || !strings.Contains(strings.ReplaceAll(pages[0], " ", ""), strings.ReplaceAll(symbols, " ", "")) {
		t.Errorf("%d pages, of which the first reads %s", len(pages), pages[0])
	}
	for i, page := range pages {
		for _, want := range []string{"SIMULATED", "Calibration record", sampleHash, fmt.Sprintf("page %d of %d", i+1, len(pages))} {
			if !strings.Contains(page, want) {
				t.Errorf("page %d lacks %q", i+1, want)
			}
		}
	}
}

func TestPDFTextStaysText(t *testing.T) {
	for text, want := range map[string]string{
		`a) Tj (b \ {nb} <i>`: `a) Tj (b \ {nb} <i>`, "a\x00b\x1b[1m\xff\nc": "a?b?[1m? c", "東😀": "[U+6771][U+1F600]",
		"Jose\u0301 čĨĩŜ": "José čĨĩŜ", "1\u200b2\u00ad3": "1[U+200B]2[U+00AD]3", "": "",
	} {
		pages := pdfPages(t, document.Document{Blocks: []document.Block{document.Paragraph(text)}})
		if want = strings.TrimSpace(want + " page 1 of 1"); !slices.Equal(pages, []string{want}) {
			t.Errorf("%q reads %q, want %q", text, pages, want)
		}
	}
}

func TestHTMLHoldsOnlyItsOwnMarkup(t *testing.T) {
	tag := regexp.MustCompile(`^(!DOCTYPE html|/?(html|head|meta|title|style|body|div|header|main|footer|hgroup|h1|h2|p|ul|li|dl|dt|dd|` +
		`table|thead|tbody|tr|th|td|figure|figcaption|span|small|svg|path|text)( [a-zA-Z-]+="[^"]*")*/?)>`)
	fault := regexp.MustCompile(`[\x00-\x09\x0b-\x1f\x{202e}\x{fffd}]|ZgotmplZ|NaN|Inf|href=|src=|url\(`)
	instrumenttest.Property(t, func(t *rapid.T) {
		page := written(t, HTML, documenttest.Document(t))
		for _, rest := range strings.Split(page, "<")[1:] {
			if !tag.MatchString(rest) {
				t.Fatalf("stray markup: <%.200s", rest)
			}
		}
		if found := fault.FindString(page); found != "" {
			t.Fatalf("the page holds %q", found)
		}
	})
}

func TestHTMLAndTextHoldTheWholeRecord(t *testing.T) {
	page := written(t, HTML, sampleRecord())
	for _, text := range []string{html.UnescapeString(page), written(t, Text, sampleRecord())} {
		for _, want := range []string{"SIMULATED", symbols, "東京", "|ε2| > δ/4", "−0.011", "sputtered.", "95 %", "25. Au 4f7/2", "corrected", "Reviewed by", "SHA-256 " + sampleHash} {
			if !strings.Contains(text, want) {
				t.Errorf("%.15q lacks %q", text, want)
			}
		}
	}
	if got := strings.Count(page, "<svg"); got != 3+25+4 {
		t.Errorf("%d images", got)
	}
}

func TestCreateGoesByTheNameAndNeverOverwrites(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, opening := range map[string]string{"a.PDF": "%PDF-", "a.htm": "<!DOCTYPE", "a.txt": "first"} {
		if err := errors.Join(CheckCreate(name), Create(name, document.Document{Title: "first"})); err != nil {
			t.Fatal(err)
		}
		if err := Create(name, document.Document{Title: "second"}); !errors.Is(err, fs.ErrExist) || !errors.Is(CheckCreate(name), fs.ErrExist) {
			t.Errorf("%s again: %v", name, err)
		}
		if data, _ := os.ReadFile(name); !bytes.HasPrefix(data, []byte(opening)) {
			t.Errorf("%s begins %.20q", name, data)
		}
	}
	for _, name := range []string{"", "a.docx", filepath.Join("missing", "a.pdf")} {
		if err := Create(name, document.Document{}); err == nil || CheckCreate(name) == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%q: %v", name, err)
		}
	}
}

func TestReportFlagRefusesBeforeTheWork(t *testing.T) {
	t.Chdir(t.TempDir())
	run := func(args ...string) (worked bool, err error) {
		cmd := &cobra.Command{}
		report := ReportFlag(cmd)
		cmd.RunE = func(*cobra.Command, []string) error {
			worked = true
			return report.Save(document.Document{Title: "Result"})
		}
		cmd.SetArgs(append([]string{}, args...))
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		err = cmd.Execute()
		return worked, err
	}
	if worked, err := run(); !worked || err != nil {
		t.Errorf("without the flag: %v", err)
	}
	_, err := run("--report", "r.txt")
	if data, _ := os.ReadFile("r.txt"); err != nil || string(data) != "Result\n" {
		t.Errorf("wrote %q, %v", data, err)
	}
	if worked, err := run("--report", "r.txt"); worked || !errors.Is(err, fs.ErrExist) {
		t.Errorf("a second time: worked %v, %v", worked, err)
	}
}

func TestSaveFormKeepsGoingAfterABadName(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	form := saveForm("record", document.Document{Title: "kept"})
	enter := func(text string) string {
		form.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text)})
		form.Keys()[0].Do()
		return strings.Join(form.View(kit.Canvas{Width: 300, Height: 20}), "\n")
	}
	if view := enter("~/r"); !strings.Contains(view, "✗") || !strings.Contains(view, "end the name in") {
		t.Errorf("no complaint in\n%s", view)
	}
	enter(".txt")
	if data, err := os.ReadFile(filepath.Join(home, "r.txt")); string(data) != "kept\n" {
		t.Errorf("saved %q, %v", data, err)
	}
}

func TestSuggestedNameIsSafeAndFree(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("taken.pdf", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for suggested, want := range map[string]string{
		"taken": "taken-2.pdf", "plan.html": "plan.html", "../Au 4f7/2: 0.1 eV": "Au-4f7-2-0.1-eV.pdf", "": "report.pdf",
	} {
		if got := freeName(suggested); got != want {
			t.Errorf("%q gave %q, want %q", suggested, got, want)
		}
	}
}
