//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

func manual(t *testing.T) []string {
	pages, _ := filepath.Glob(filepath.Join(instrumenttest.Root(t), "docs", "*.md"))
	if len(pages) == 0 {
		t.Fatal("there is no manual")
	}
	return pages
}

// A page's sh blocks run in order, in one empty folder. Examples that need a
// terminal or hardware are marked as text.
func TestTheManualsExamplesRun(t *testing.T) {
	t.Parallel()
	for _, page := range manual(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			l.env = []string{"PATH=" + filepath.Dir(binary(t)) + ":" + os.Getenv("PATH")}
			for _, block := range regexp.MustCompile("(?s)\n```sh\n(.*?)```").FindAllStringSubmatch(l.textOf(page), -1) {
				if strings.Contains(block[1], "jq ") {
					l.debianTool("jq", "--version")
				}
				shell := exec.Command("sh", "-ec", block[1])
				shell.Dir, shell.Env = l.dir, l.command().Env
				if output, err := shell.CombinedOutput(); err != nil {
					t.Fatalf("%s%v:\n%s", block[1], err, output)
				}
			}
		})
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	l := newLab(t)
	for _, page := range append(manual(t), filepath.Join(instrumenttest.Root(t), "README.md")) {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]*)(#[\w-]+)?\)`).FindAllStringSubmatch(l.textOf(page), -1) {
			target, anchors := page, map[string]bool{"": true}
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(l.textOf(target), -1) {
				anchors["#"+strings.ReplaceAll(regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-")] = true
			}
			if !anchors[link[2]] {
				t.Errorf("%s: %s", filepath.Base(page), link[0])
			}
		}
	}
}

func TestTheManualsListHasEveryCommand(t *testing.T) {
	l := newLab(t)
	page := l.textOf(filepath.Join(instrumenttest.Root(t), "docs", "commands.md"))
	commands := regexp.MustCompile(`(?m)^  ([a-z][a-z-]*)  +[A-Z]`).FindAllStringSubmatch(l.run(0, "--help").stdout, -1)
	if len(commands) == 0 {
		t.Fatal("--help lists no command")
	}
	for _, command := range commands {
		name := command[1]
		if name != "help" && !strings.Contains(page, "`"+name+"`") {
			t.Errorf("commands.md lacks %s", name)
		}
	}
}

func TestTheManualsClausesNameCodeThatExists(t *testing.T) {
	root := instrumenttest.Root(t)
	page := newLab(t).textOf(filepath.Join(root, "docs", "standard.md"))
	paths := regexp.MustCompile("`((?:calc|instrument|sessions|ui)/[^`]+)`").FindAllStringSubmatch(page, -1)
	if len(paths) == 0 {
		t.Fatal("standard.md names no code")
	}
	for _, path := range paths {
		if _, err := os.Stat(filepath.Join(root, path[1])); err != nil {
			t.Error(err)
		}
	}
}
