//go:build unix

package access

import (
	"io/fs"
	"os"
	"syscall"
)

// follow gives something new its folder's group, and undoes the umask. Shares
// and FAT disks refuse both, and have one mode for everything.
func follow(path string, parent fs.FileInfo, mode fs.FileMode) {
	owners, ok := parent.Sys().(*syscall.Stat_t)
	if !ok {
		return
	}
	const unchanged = -1
	user := unchanged
	if os.Geteuid() == 0 {
		// One command under sudo must not shut the folder's owner out.
		user = int(owners.Uid)
	}
	if err := os.Lchown(path, user, int(owners.Gid)); err != nil {
		// What the folder allows its own group is not meant for this login's group.
		const groupBits, otherBits = 0o070, 0o007
		mode = mode&^groupBits | mode&otherBits<<3
	}
	_ = os.Chmod(path, mode)
}
