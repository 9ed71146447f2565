package testkit

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// Crash runs the calling test again in a process of its own, where fn must panic, and
// returns what the crash prints. It skips the test under -short, which is how emulators run
// it: there the test binary cannot start itself.
func Crash(t *testing.T, fn func()) string {
	t.Helper()
	const child = "ATOMKIT_CRASH"
	if os.Getenv(child) == t.Name() {
		go func() { fn(); os.Exit(0) }() // Out of reach of package testing's recover.
		select {}
	}
	if testing.Short() {
		t.Skip("starts a process")
	}
	only := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	cmd := exec.CommandContext(t.Context(), Must(os.Executable()), "-test.run="+only)
	cmd.Env = append(os.Environ(), child+"="+t.Name())
	out, err := cmd.CombinedOutput()
	if err == nil {
		t.Fatalf("no crash:\n%s", out)
	}
	return string(out)
}
