package kit

import (
	"os"
	"path/filepath"
	"strings"

	"example.com/xpscal/ui/internal/typed"
)

// PathKind says what a field's path may be completed to.
type PathKind int

// The kinds of path.
const (
	NoPath PathKind = iota
	FilePath
	FolderPath
)

// complete extends a path as far as the names that fit it agree, as a shell
// does. It also returns those names.
func (kind PathKind) complete(path string) (completed string, names []string) {
	path = typed.Expand(path)
	folder, begun := filepath.Split(path)
	// A folder that cannot be listed has nothing to offer.
	entries, _ := os.ReadDir(folder + ".")
	for _, entry := range entries {
		name := entry.Name()
		hidden := strings.HasPrefix(name, ".") && begun == ""
		if hidden || !strings.HasPrefix(name, begun) {
			continue
		}
		switch {
		case isFolder(folder + name):
			names = append(names, name+string(filepath.Separator))
		case kind == FilePath:
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return path, nil
	}
	return folder + sharedStart(names), names
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func sharedStart(names []string) string {
	shared := []rune(names[0])
	for _, name := range names[1:] {
		for !strings.HasPrefix(name, string(shared)) {
			shared = shared[:len(shared)-1]
		}
	}
	return string(shared)
}
