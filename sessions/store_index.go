package sessions

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"example.com/xpscal/sessions/internal/access"
)

// The index is a cache of summaries, so that listing does not read spectra.
// It can be deleted at any time.
const (
	indexName = "index.cache"
	// indexVersion goes up whenever Summary or links, or the way that they are made, changes.
	indexVersion = 4
)

// indexed is one file, as it was read and before it is held against the others.
type indexed struct {
	stamp
	Summary Summary `json:"summary"`
	Links   links   `json:"links,omitzero"`
	// unreadable says why the file could not be read at all, or is nil.
	unreadable error
}

// stamp changes when a file does.
type stamp struct {
	Size     int64       `json:"size"`
	Modified int64       `json:"modified"`
	Mode     fs.FileMode `json:"mode"`
}

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Mode: info.Mode()}
}

// index holds files by name.
type index map[string]*indexed

func indexHeading(body []byte) string {
	return fmt.Sprintf("xpscal index %d %08x", indexVersion, crc32.ChecksumIEEE(body))
}

// readIndex returns nothing for an index that is missing, damaged or of another version.
func readIndex(dir string) index {
	data, _ := os.ReadFile(filepath.Join(dir, indexName))
	files := slices.Clone(decodeIndex(data))
	known := make(index, len(files))
	for i := range files {
		known[files[i].Summary.File] = &files[i]
	}
	return known
}

type decodedIndex struct {
	data  []byte
	files []indexed
}

// lastIndex spares decoding the same bytes again, as each session would do several times.
var lastIndex atomic.Pointer[decodedIndex]

func decodeIndex(data []byte) []indexed {
	if last := lastIndex.Load(); last != nil && bytes.Equal(last.data, data) {
		return last.files
	}
	heading, body, _ := bytes.Cut(data, []byte("\n"))
	var files []indexed
	if string(heading) != indexHeading(body) || json.Unmarshal(body, &files) != nil {
		return nil
	}
	lastIndex.Store(&decodedIndex{data: data, files: files})
	return files
}

// writeIndex may fail, as it does in a read-only archive. The heading catches a
// write that a power cut left unfinished.
func writeIndex(dir string, files []*indexed) {
	body, err := json.Marshal(files)
	if err != nil {
		return
	}
	data := append([]byte(indexHeading(body)+"\n"), body...)
	_ = access.ReplaceUnsynced(filepath.Join(dir, indexName), data)
}
