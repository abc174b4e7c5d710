package export

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/document/documenttest"
)

func testFace(t *testing.T) *typeface {
	t.Helper()
	face, err := newTypeface(true)
	if err != nil {
		t.Fatal(err)
	}
	return face
}

// checkWithin fails if anything is drawn outside a box, or at no number.
func checkWithin(t *rapid.T, face *typeface, d drawing, from, to point) {
	const slack = 4 // a marker on a frame's edge
	check := func(p point, what string) {
		if !(p.x >= from.x-slack && p.x <= to.x+slack && p.y >= from.y-slack && p.y <= to.y+slack) {
			t.Fatalf("%q is at %v, outside %v to %v", what, p, from, to)
		}
	}
	for _, s := range d.shapes {
		for _, p := range s.points {
			check(p, "a shape")
		}
	}
	for _, l := range d.labels {
		for _, share := range []float64{-float64(l.anchor), 1 - float64(l.anchor)} {
			if reach := share * face.width(l.text, l.style); l.upward {
				check(point{l.at.x, l.at.y - reach}, l.text)
			} else {
				check(point{l.at.x + reach, l.at.y}, l.text)
			}
		}
	}
}

func texts(d drawing) (all []string) {
	for _, l := range d.labels {
		all = append(all, l.text)
	}
	return all
}

func TestAnyDocumentStaysWithinTheMargins(t *testing.T) {
	face := testFace(t)
	instrumenttest.Property(t, func(t *rapid.T) {
		doc := documenttest.Document(t)
		for _, page := range layOutPages(face, doc) {
			checkWithin(t, face, page, point{sideMargin, endMargin}, point{pageWidth - sideMargin, pageHeight - endMargin})
		}
		if err := Write(io.Discard, PDF, doc); err != nil {
			t.Fatal(err)
		}
	})
}

func filler(lines int) document.Block {
	return document.Bullets(slices.Repeat([]string{"filler"}, lines))
}

func TestHeadingStaysWithWhatItHeads(t *testing.T) {
	face, long := testFace(t), "first "+strings.Repeat("word ", 3000)
	for _, block := range []document.Block{
		document.Paragraph(long), document.Bullets{long}, document.Facts{{Label: "label", Value: long}}, document.Verdict{Text: long},
		document.Table{Header: []string{"head"}, Rows: [][]string{{long}}}, document.Signatures{"first"},
		document.Figure{Caption: "first"}, document.Gallery{{Caption: "first"}},
	} {
		for lines := 36; lines < 52; lines++ {
			doc := document.Document{Blocks: []document.Block{filler(lines), document.Heading("heading"), document.Facts{}, block}}
			for _, page := range layOutPages(face, doc) {
				if all := texts(page); slices.Contains(all, "heading") != strings.Contains(strings.Join(all, " "), "first") {
					t.Fatalf("after %d lines, a %T is parted from its heading", lines, block)
				}
			}
		}
	}
}

func TestSignaturesShareAPageWithWhatIsSigned(t *testing.T) {
	for lines := 36; lines < 52; lines++ {
		pages := layOutPages(testFace(t), document.Document{Blocks: []document.Block{filler(lines), document.Heading("Approval"), document.Signatures{"a", "b"}}})
		if last := texts(pages[len(pages)-1]); !slices.Contains(last, "filler") || !slices.Contains(last, "a") {
			t.Errorf("after %d lines, the last page holds %q", lines, last)
		}
	}
}

func TestShortTablesAndSignedSectionsStayWhole(t *testing.T) {
	rows := slices.Concat([][]string{{"first"}}, slices.Repeat([][]string{{"row"}}, 9), [][]string{{"last"}})
	for _, blocks := range [][]document.Block{
		{document.Table{Header: []string{"head"}, Rows: rows}},
		{document.Heading("first"), filler(4), document.Note("note"), document.Signatures{"last"}},
	} {
		for lines := 34; lines < 52; lines++ {
			for _, page := range layOutPages(testFace(t), document.Document{Blocks: append([]document.Block{filler(lines)}, blocks...)}) {
				if all := texts(page); slices.Contains(all, "first") != slices.Contains(all, "last") {
					t.Fatalf("after %d lines, what begins with a %T is split", lines, blocks[0])
				}
			}
		}
	}
}

func TestLongWideTableKeepsEveryCellUnderItsHeader(t *testing.T) {
	var table document.Table
	for column := range 20 {
		table.Header = append(table.Header, fmt.Sprintf("column%d", column))
	}
	for row := range 120 {
		table.Rows = append(table.Rows, nil)
		for _, name := range table.Header {
			table.Rows[row] = append(table.Rows[row], fmt.Sprintf("%s/%d", name, row))
		}
	}
	seen := map[string]bool{}
	for n, page := range layOutPages(testFace(t), document.Document{Blocks: []document.Block{table}}) {
		headers := map[string]float64{}
		for _, l := range page.labels {
			if name, _, isCell := strings.Cut(l.text, "/"); !isCell {
				headers[name] = l.at.x
			} else if seen[l.text] = true; headers[name] != l.at.x {
				t.Fatalf("on page %d, %s is not under its header", n+1, l.text)
			}
		}
	}
	if len(seen) != 20*120 {
		t.Errorf("%d different cells were printed", len(seen))
	}
}

func TestOverlongTextIsWholeAndOffTheFooter(t *testing.T) {
	long := func(letter string) string { return strings.Repeat(letter, 9000) }
	doc := document.Document{Banner: long("B"), Footer: long("F"), Blocks: []document.Block{
		document.Heading(long("H")), document.Table{Header: []string{"a", "b"}, Rows: [][]string{{long("X"), long("Y")}}},
	}}
	all := ""
	for _, page := range layOutPages(testFace(t), doc) {
		foot := page.labels[len(page.labels)-1].at.y
		for _, l := range page.labels {
			if l.style == footerStyle || l.anchor == middle {
				continue
			}
			if all += l.text; l.at.y > foot-10 {
				t.Fatalf("%.10s runs into the footer", l.text)
			}
		}
	}
	for _, letter := range []string{"B", "F", "H", "X", "Y"} {
		if got := strings.Count(all, letter); got != 9000 {
			t.Errorf("%d of 9000 %s", got, letter)
		}
	}
}
