//go:build !unix

package access

import "io/fs"

// follow has nothing to do: Windows hands a folder's permissions down itself.
func follow(string, fs.FileInfo, fs.FileMode) {}
