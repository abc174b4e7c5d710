package sessions_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// chronicle is two years of a setup's logs, with every version that a backup could hold.
type chronicle struct {
	*lab
	random *rand.Rand
	dir    string
	names  []string
	// versions holds each log's contents after each command that changed it.
	versions map[string][]string
	// writes holds those versions in the order that they were written.
	writes []string
	// foreign are logs that another computer wrote under the same session numbers.
	foreign map[string]string
	dates   []time.Time
}

func newChronicle(t *testing.T, seed uint64) *chronicle {
	c := &chronicle{
		lab: newLab(t), random: rand.New(rand.NewPCG(seed, 12)),
		versions: map[string][]string{}, foreign: map[string]string{},
	}
	c.dir = filepath.Dir(c.logs(sessions.KindCheck, goodOffset))
	c.backUp()
	for end := c.now.AddDate(2, 0, 0); c.now.Before(end); {
		c.dates = append(c.dates, c.now.Add(time.Hour))
		c.now = c.now.Add(time.Duration(5+c.random.IntN(25)) * day)
		if c.random.IntN(5) == 0 {
			path := c.elsewhere().logs(sessions.KindCheck, goodOffset)
			c.foreign[filepath.Base(path)[:4]] = c.read(path)
		}
		c.live()
		c.backUp()
	}
	c.now = c.now.Add(day)
	c.dates = append(c.dates, c.now)
	c.verifies()
	return c
}

// live does one of the things that a lab does.
func (c *chronicle) live() {
	offset := []float64{goodOffset, goodOffset, 0.05, badOffset}[c.random.IntN(4)]
	history := c.history()
	switch draw := c.random.IntN(20); {
	case draw < 6 && len(history.Open()) > 0:
		c.addsPair(offset)
	case draw < 7:
		c.logs(sessions.KindStudy, offset)
	case draw == 7:
		_, err := c.RecordRepair(request("", ""), "new lens")
		c.must(err)
	case draw == 8:
		c.withdraws(len(history.Sessions))
	default:
		c.logs(sessions.KindCheck, offset)
	}
}

func (c *chronicle) backUp() {
	paths, _ := filepath.Glob(filepath.Join(c.dir, "*.jsonl"))
	for _, path := range paths {
		name, content := filepath.Base(path), c.read(path)
		if c.versions[name] == nil {
			c.names = append(c.names, name)
		}
		if content != c.latest(name) {
			c.writes = append(c.writes, content)
			c.versions[name] = append(c.versions[name], content)
		}
	}
}

func (c *chronicle) latest(name string) string {
	if versions := c.versions[name]; len(versions) > 0 {
		return versions[len(versions)-1]
	}
	return ""
}

// mishap replaces, cuts, duplicates or deletes one of the files, and says what it did.
func (c *chronicle) mishap(files map[string]string) string {
	name := c.names[c.random.IntN(len(c.names))]
	if c.random.IntN(3) == 0 {
		// The end of the chain is where it is weakest.
		name = c.names[len(c.names)-1-c.random.IntN(3)]
	}
	content := c.latest(name)
	lines := slices.Collect(strings.Lines(content))
	variants := []struct{ what, content string }{
		{"an older version", c.versions[name][c.random.IntN(len(c.versions[name]))]},
		{"its first lines", strings.Join(lines[:c.random.IntN(len(lines))], "")},
		{"its first bytes", content[:c.random.IntN(len(content))]},
		{"another log", c.latest(c.names[c.random.IntN(len(c.names))])},
	}
	if foreign, ok := c.foreign[name[:4]]; ok {
		variants = append(variants, struct{ what, content string }{"another computer's log", foreign})
	}
	variant := variants[c.random.IntN(len(variants))]
	twin := twinOf(name, " (conflicted copy)")
	switch c.random.IntN(5) {
	case 0:
		delete(files, name)
		return "deleted " + name
	case 1:
		files[twin] = variant.content
		return fmt.Sprintf("put %s beside %s", variant.what, name)
	case 2:
		files[twin], files[name] = content, variant.content
		return fmt.Sprintf("moved %s aside for %s", name, variant.what)
	}
	files[name] = variant.content
	return fmt.Sprintf("replaced %s by %s", name, variant.what)
}

// become makes the folder hold just these logs. The index stays, as it would.
func (c *chronicle) become(files, present map[string]string) {
	for name := range present {
		if _, stays := files[name]; !stays {
			c.must(os.Remove(filepath.Join(c.dir, name)))
		}
	}
	for name, content := range files {
		if before, exists := present[name]; !exists || before != content {
			c.must(os.WriteFile(filepath.Join(c.dir, name), []byte(content), 0o644))
		}
	}
}

// isAdmitted is the one limit that the manual states: nothing shows when all
// that was written after some moment is gone.
func (c *chronicle) isAdmitted(files map[string]string) bool {
	survives := func(write string) bool {
		for _, content := range files {
			if strings.HasPrefix(content, strings.TrimSuffix(write, "\n")) {
				return true
			}
		}
		return false
	}
	firstLost := slices.IndexFunc(c.writes, func(write string) bool { return !survives(write) })
	return firstLost >= 0 && !slices.ContainsFunc(c.writes[firstLost:], survives)
}

// greenness ranks the states in which an energy is given an uncertainty.
func (c *chronicle) greenness() []int {
	history := c.history()
	ranks := make([]int, len(c.dates))
	for i, date := range c.dates {
		ranks[i] = map[calc.State]int{calc.Warning: 1, calc.InCalibration: 2}[history.At(date).State]
	}
	return ranks
}

func TestNoMishapBothMakesADateGreenerAndPassesVerify(t *testing.T) {
	var caught, harmless, admitted int
	for seed := range uint64(3) {
		c := newChronicle(t, seed)
		truth := c.greenness()
		whole := map[string]string{}
		for _, name := range c.names {
			whole[name] = c.latest(name)
		}
		present := whole
		for range *mishapTrials {
			files := maps.Clone(whole)
			var story []string
			for range 1 + c.random.IntN(3) {
				story = append(story, c.mishap(files))
			}
			c.become(files, present)
			present = files
			if problems, _ := c.audited(); problems != "" {
				caught++
				if len(c.history().Faults()) == 0 {
					t.Errorf("seed %d: after %q, only verify says: %s", seed, story, problems)
				}
				continue
			}
			if c.isAdmitted(files) {
				admitted++
				continue
			}
			harmless++
			if got := c.greenness(); !slices.Equal(got, truth) {
				t.Errorf("seed %d: after %q verify passes, but the states went\nfrom %v\nto   %v", seed, story, truth, got)
			}
		}
	}
	t.Logf("%d trials failed verify, %d changed no state, and %d took the newest lines", caught, harmless, admitted)
	if caught == 0 || harmless == 0 || admitted == 0 {
		t.Error("too few trials to meet each outcome")
	}
}

var mishapTrials = flag.Int("mishaps", 40, "trials for each two-year history")
