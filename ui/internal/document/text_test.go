package document_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/document/documenttest"
	"example.com/xpscal/ui/internal/look"
)

func textOf(width int, blocks ...document.Block) string {
	return document.Document{Blocks: blocks}.Text(look.Look{}, width)
}

func TestAnyDocumentFitsAndIsSafe(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		l, width := documenttest.Look(t), rapid.IntRange(24, 160).Draw(t, "width")
		documenttest.CheckLines(t, l, documenttest.Document(t).Lines(l, width), width)
	})
}

func TestNoTableCellIsCut(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		var words []string
		row := func() (cells []string) {
			for range rapid.IntRange(0, 12).Draw(t, "cells") {
				first := len(words)
				for range rapid.IntRange(0, 4).Draw(t, "words") {
					words = append(words, fmt.Sprintf("<%0*d>", rapid.IntRange(1, 15).Draw(t, "length"), len(words)))
				}
				cells = append(cells, strings.Join(words[first:], " "))
			}
			return cells
		}
		text := textOf(rapid.IntRange(40, 120).Draw(t, "width"), document.Table{Header: row(), Rows: [][]string{row(), row(), row()}})
		for _, word := range words {
			if !strings.Contains(text, word) {
				t.Fatalf("%s is missing from\n%s", word, text)
			}
		}
	})
}

func TestWideTableGoesOnBehindItsFirstColumn(t *testing.T) {
	got := textOf(24, document.Table{
		Header: []string{"Line", "Position", "Offset", "Verdict"},
		Rows:   [][]string{{"Au", "83.96", "−0.1", "good enough"}, {"Cu", "932.62", "0.25 ± 1", "bad"}},
	})
	want := `Line  Position    Offset
Au       83.96      −0.1
Cu      932.62  0.25 ± 1

Line  Verdict
Au    good enough
Cu    bad
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestBlocksInOrder(t *testing.T) {
	doc := document.Document{Title: "Record", Subtitle: "Mono", Banner: "SIMULATED", Footer: "hash"}
	doc.Add(
		document.Verdict{Tone: look.Good, Text: "yes"}, document.Verdict{Tone: look.Caution, Text: "near"}, document.Verdict{Tone: look.Bad, Text: "no"},
		document.Heading("Setup"), document.Facts{{Label: "δ", Value: "0.2"}, {Label: "Source", Value: "Al"}},
		document.Bullets(nil), document.Bullets{"one"},
	)
	want := "Record\nMono\nSIMULATED\n\n+ yes\n! near\nx no\n\nSetup\ndelta   0.2\nSource  Al\n\n* one\n\nhash\n"
	if got := doc.Text(look.Look{ASCII: true}, 80); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestSignatureKeepsItsRoleAndDate(t *testing.T) {
	for _, width := range []int{30, 60, 78} {
		text := textOf(width, document.Signatures{"Head of the surface laboratory"})
		if !strings.Contains(text, "laboratory") || !strings.Contains(text, "Date __") || strings.Contains(text, "…") {
			t.Errorf("at %d:\n%s", width, text)
		}
	}
}

func TestGalleryChartsLineUpUnderUnevenCaptions(t *testing.T) {
	text := textOf(80, document.Gallery{{Caption: "short"}, {Caption: strings.Repeat("long ", 12)}})
	for line := range strings.Lines(text) {
		if strings.Count(line, "└") == 2 {
			return
		}
	}
	t.Errorf("the axes are not level:\n%s", text)
}
