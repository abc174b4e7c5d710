package e2e

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

// sshServer starts a real sshd on loopback with throw-away keys, and returns a
// way to run xpscal through it.
func sshServer(l *lab) func(args ...string) *terminal {
	if os.Getenv("CI") != "true" {
		l.tb.Skip("set CI=true to run a real sshd")
	}
	file := func(name string) string { return filepath.Join(l.dir, name) }
	for _, key := range []string{"host", "user"} {
		l.debianTool("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", file(key))
	}
	port := freePort(l.tb)
	l.write("known", "[127.0.0.1]:"+port+" "+l.textOf(file("host.pub")))
	config := l.write("sshd_config", strings.Join([]string{
		"ListenAddress 127.0.0.1:" + port, "HostKey " + file("host"), "AuthorizedKeysFile " + file("user.pub"),
		"PidFile none", "StrictModes no", "PasswordAuthentication no", "KbdInteractiveAuthentication no", "PermitUserRC no",
	}, "\n"))
	startBackground(l.tb, exec.Command("/usr/sbin/sshd", "-D", "-e", "-f", config)).says("Server listening", 1)
	return func(args ...string) *terminal {
		client := exec.Command("ssh", append([]string{
			"-F", "/dev/null", "-t", "-p", port, "-i", file("user"), "-o", "IdentitiesOnly=yes", "-o", "BatchMode=yes", "-o", "UserKnownHostsFile=" + file("known"),
			"127.0.0.1", "env", "LANG=C.UTF-8", binary(l.tb), "--data", l.data,
		}, args...)...)
		client.Env = []string{"TERM=xterm-256color"}
		return openTerminal(l.tb, client, 80, 24)
	}
}

func TestADroppedSSHLinkIsResumed(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	ssh, server := sshServer(l), newProdigy(l)
	screen := ssh(calibration("lab", server.spec)...)
	screen.walk("Round 3 of 7 · Cu")
	// A slow instrument takes over, so that the link is cut well inside a scan.
	server.unplug()
	server.plug(0.2)
	screen.press(enter).sees("reconnect and repeat").press(enter).sees("scanning █").kill()
	server.says("safe state", 1)
	// The lock is free once the hang-up has ended the first xpscal.
	lock := flock.New(filepath.Join(filepath.Dir(l.logOf("simulated", "lab", 1)), "lock"))
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if _, err := lock.TryLockContext(ctx, 5*time.Millisecond); errors.Join(err, lock.Unlock()) != nil {
		t.Fatalf("xpscal outlived its link: %v", err)
	}
	server.unplug()
	server.plug(0)
	screen = ssh().sees("resume at Cu 2p3/2, round 3").press(enter).pastHandover().sees("Saved Au 4f7/2, round 3")
	screen.walk("Choose how to correct")
	screen.press("2").sees("Confirming").walk("Finished, and saved")
	// Left running, it would still write after the hang-up, while its folder is being removed.
	screen.press(enter).sees("q quit").press("q").exits(0)
	l.wholeCalibration()
}
