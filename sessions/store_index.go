package sessions

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/sessions/internal/access"
)

// The index is a cache of summaries, so that listing does not read spectra.
// It can be deleted at any time.
const (
	indexName = "index.cache"
	// indexVersion goes up whenever Summary, or the way that it is made, changes.
	indexVersion = 2
)

type indexed struct {
	Size     int64   `json:"size"`
	Modified int64   `json:"modified"`
	Summary  Summary `json:"summary"`
}

func readHistory(dir string, simulated bool) (History, error) {
	history := History{Dir: dir, Simulated: simulated}
	files, err := logFiles(dir)
	if err != nil || len(files) == 0 {
		return history, err
	}
	cache := readIndex(dir)
	current, stale := make([]indexed, len(files)), len(cache) != len(files)
	for i, file := range files {
		// The size is taken first, so that a log that grows meanwhile is read again next time.
		info, err := os.Stat(filepath.Join(dir, file))
		if err == nil {
			current[i] = indexed{Size: info.Size(), Modified: info.ModTime().UnixNano()}
		}
		if cached, ok := cache[file]; ok && cached.Size == current[i].Size && cached.Modified == current[i].Modified && cached.Summary.Damage == "" {
			current[i].Summary = cached.Summary
		} else {
			current[i].Summary = summarise(ReadLog(filepath.Join(dir, file)))
			stale = stale || current[i].Summary.Damage == ""
		}
		history.Sessions = append(history.Sessions, history.own(current[i].Summary))
	}
	if stale {
		writeIndex(dir, current)
	}
	return history, nil
}

// own keeps a simulated log that was moved among real ones from counting.
func (h History) own(summary Summary) Summary {
	if summary.Damage == "" && summary.Simulated != h.Simulated {
		summary.Entries = nil
		summary.Damage = fmt.Sprintf("%s: the log belongs under %q", h.Path(summary), folderFor(summary.Simulated))
	}
	return summary
}

// logFiles lists a setup's logs by session number.
func logFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var files []string
	for _, entry := range entries {
		// macOS leaves ._ twins on network shares.
		if name := entry.Name(); strings.HasSuffix(name, logExtension) && !strings.HasPrefix(name, ".") {
			files = append(files, name)
		}
	}
	slices.SortStableFunc(files, func(a, b string) int { return cmp.Compare(numberOf(a), numberOf(b)) })
	return files, err
}

func indexStamp(body []byte) string {
	return fmt.Sprintf("xpscal index %d %08x", indexVersion, crc32.ChecksumIEEE(body))
}

// readIndex returns nothing for an index that is missing, damaged or of another version.
func readIndex(dir string) map[string]*indexed {
	data, _ := os.ReadFile(filepath.Join(dir, indexName))
	stamp, body, _ := bytes.Cut(data, []byte("\n"))
	var items []indexed
	if string(stamp) != indexStamp(body) || json.Unmarshal(body, &items) != nil {
		return nil
	}
	cache := make(map[string]*indexed, len(items))
	for i := range items {
		cache[items[i].Summary.File] = &items[i]
	}
	return cache
}

// writeIndex may fail, as it does in a read-only archive. The stamp catches a
// write that was cut short or crossed with another.
func writeIndex(dir string, items []indexed) {
	if body, err := json.Marshal(items); err == nil {
		_ = access.ReplaceUnsynced(filepath.Join(dir, indexName), append([]byte(indexStamp(body)+"\n"), body...))
	}
}
