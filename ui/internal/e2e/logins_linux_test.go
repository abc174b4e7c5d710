package e2e

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// labGroup and the logins' numbers need no accounts.
const labGroup = 61000

// sharedLab is a computer whose logins all reach one data folder.
type sharedLab struct {
	*lab
	program string
}

func newSharedLab(t *testing.T, mode fs.FileMode) sharedLab {
	if os.Geteuid() != 0 {
		t.Skip("only root can run a program as other logins")
	}
	l := newLab(t)
	program := filepath.Join(l.dir, "xpscal")
	l.write("pair.csv", "Au 4f7/2,Cu 2p3/2\n83.96,932.62\n")
	// Another program makes the copy, since one that this process wrote could be too busy to run.
	l.debianTool("install", "-m", "755", binary(t), program)
	err := errors.Join(os.Chmod(filepath.Dir(l.dir), 0o755), os.Chmod(l.dir, 0o755),
		os.Mkdir(l.data, 0o700), os.Chown(l.data, labGroup+1, labGroup), os.Chmod(l.data, mode))
	if err != nil {
		t.Fatal(err)
	}
	return sharedLab{l, program}
}

// as runs xpscal as login 1 or 2 of the lab's group, each with a group of their own too.
func (l sharedLab) as(login uint32, umask string, wantStatus int, args ...string) outcome {
	l.tb.Helper()
	cmd := exec.Command("sh", append([]string{"-c", "umask " + umask + `; exec "$@"`, "sh", l.program}, args...)...)
	cmd.Dir, cmd.Env = l.dir, l.command().Env
	id := labGroup + login
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: id, Gid: id, Groups: []uint32{labGroup}}}
	return l.runCommand(wantStatus, cmd)
}

func measuring(command string) []string {
	return append([]string{command, "--positions", "pair.csv"}, declaredK...)
}

func TestSeveralLoginsShareAGroupsFolder(t *testing.T) {
	t.Parallel()
	for _, mode := range []fs.FileMode{fs.ModeSetgid | 0o775, fs.ModeSetgid | fs.ModeSticky | 0o770, 0o770} {
		for _, umask := range []string{"022", "077"} {
			t.Run(fmt.Sprint(mode, " ", umask), func(t *testing.T) {
				l := newSharedLab(t, mode)
				l.as(1, umask, 0, measuring("check")...)
				l.as(2, umask, 0, measuring("check")...)
				l.as(2, umask, 0, measuring("drift")...)
				l.as(1, umask, 0, measuring("drift")...)
				l.as(1, umask, 0, "status").says("In calibration")
				l.as(2, umask, 0, "verify").says("3 logs whole")
			})
		}
	}
}

func TestAPrivateFolderStaysPrivate(t *testing.T) {
	t.Parallel()
	l := newSharedLab(t, 0o700)
	l.as(1, "000", 0, measuring("check")...)
	err := filepath.Walk(l.data, func(path string, info fs.FileInfo, err error) error {
		if err == nil && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has the mode %v", path, info.Mode())
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	l.as(2, "022", 2, "status").says("permission denied")
}

func TestALogOfAnotherLoginIsResumed(t *testing.T) {
	t.Parallel()
	l := newSharedLab(t, fs.ModeSetgid|0o775)
	l.as(1, "022", 0, measuring("check")...)
	l.as(1, "022", 0, measuring("drift")...)
	// A sync tool brings the file back with its own idea of permissions.
	if err := os.Chmod(l.logOf("setups", "K", 2), 0o644); err != nil {
		t.Fatal(err)
	}
	l.as(2, "022", 0, measuring("drift")...)
	l.as(1, "022", 0, "verify").says("2 logs whole")

	if err := os.Chmod(filepath.Dir(l.logOf("setups", "K", 2)), 0o755); err != nil {
		t.Fatal(err)
	}
	l.as(2, "022", 2, measuring("check")...).says("permission denied", "chmod -R g+rwX")
}

func TestALogThatALoginMayNotReadIsNotCalledDamaged(t *testing.T) {
	t.Parallel()
	l := newSharedLab(t, fs.ModeSetgid|0o775)
	l.as(1, "022", 0, measuring("check")...)
	l.as(1, "022", 0, measuring("check")...)
	if err := os.Chmod(l.logOf("setups", "K", 2), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"status", "verify", "log"} {
		said := l.as(2, "022", 1, command).says("cannot be read here", "chmod -R g+rwX")
		if strings.Contains(said.stdout, " damaged") {
			t.Errorf("%s says:\n%s", command, said.stdout)
		}
	}
	// The owner's visit puts the log into the index, which does not make it readable.
	l.as(1, "022", 0, "status")
	l.as(2, "022", 2, measuring("check")...).says("nothing can be added", "permission denied")
}
