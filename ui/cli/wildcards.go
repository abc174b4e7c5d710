package cli

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// takeWildcards has each command that is given files expand * and ? in their
// names, which the shells of Windows leave to the program.
func takeWildcards(cmd *cobra.Command) {
	for _, child := range cmd.Commands() {
		takeWildcards(child)
	}
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error { return check(cmd, expandAll(args)) }
	}
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error { return run(cmd, expandAll(args)) }
	}
}

var (
	regionSuffix = regexp.MustCompile(`#\d+$`)
	digits       = regexp.MustCompile(`\d+`)
)

// expandAll leaves an argument that matches no file as it is, as a Unix shell does.
func expandAll(args []string) []string {
	var expanded []string
	for _, arg := range args {
		region := regionSuffix.FindString(arg)
		files := expand(strings.TrimSuffix(arg, region))
		if len(files) == 0 {
			expanded = append(expanded, arg)
		}
		for _, file := range files {
			expanded = append(expanded, file+region)
		}
	}
	return expanded
}

// expand lists the files that a pattern matches, or none if it has no wildcard.
// Unlike filepath.Glob it ignores letter case and takes [ as it stands, as Windows does.
func expand(pattern string) []string {
	if !strings.ContainsAny(pattern[len(filepath.VolumeName(pattern)):], "*?") {
		return nil
	}
	folders := expand(filepath.Dir(pattern))
	if len(folders) == 0 {
		folders = []string{filepath.Dir(pattern)}
	}
	wanted := strings.ReplaceAll(strings.ToLower(filepath.Base(pattern)), "[", `\[`)
	var files []string
	for _, folder := range folders {
		// A folder that cannot be read matches nothing.
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			matches, _ := path.Match(wanted, strings.ToLower(entry.Name()))
			if matches && !strings.HasPrefix(entry.Name(), ".") {
				files = append(files, filepath.Join(folder, entry.Name()))
			}
		}
	}
	slices.SortStableFunc(files, func(a, b string) int { return strings.Compare(sortKey(a), sortKey(b)) })
	return files
}

// sortKey puts scan2 before scan10, as Explorer shows them. The order of files is the order of the rounds.
func sortKey(name string) string {
	padded := func(number string) string { return fmt.Sprintf("%020s", number) }
	return digits.ReplaceAllStringFunc(strings.ToLower(name), padded)
}
