// Mutants shows that the tests can fail. On a copy of the tree it undoes each
// correction to the papers and each guard of a shortcut in turn, and reports the test that
// notices. Run it from the module's root; an argument selects mutants by a part of their name.
package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// A mutant is a fault, or the reason why this design cannot have it.
type mutant struct {
	name  string
	edits []edit
	pkg   string // whose tests are to catch it
	tests string // which of them, as for go test -run
	tags  string // for the build, if not atomkit_sched
	moot  string
}

// An edit replaces text that stands once in a file.
type edit struct{ file, old, new string }

func main() {
	log.SetFlags(0)
	caught, missed := 0, 0
	for _, m := range mutants {
		if len(os.Args) > 1 && !strings.Contains(m.name, os.Args[1]) {
			continue
		}
		if m.moot != "" {
			fmt.Printf("moot    %s\n          %s\n", m.name, m.moot)
			continue
		}
		test, err := m.try(".")
		if err != nil {
			missed++
			fmt.Printf("MISSED  %s\n          %v\n", m.name, err)
			continue
		}
		caught++
		fmt.Printf("caught  %s\n          by %s %s\n", m.name, m.pkg, test)
	}
	fmt.Printf("mutants: %d caught, %d missed\n", caught, missed)
	if missed > 0 || caught == 0 {
		os.Exit(1)
	}
}

// A fault may also crash the runtime, which then names no test.
var failedTest = regexp.MustCompile(`(?m)(?:--- FAIL:|^fatal error:) ([^(\n]*[^(\s])`)

// try returns the name of the test that fails on m.
func (m mutant) try(root string) (string, error) {
	dir, err := os.MkdirTemp("", "mutant")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	if err := m.apply(root, dir); err != nil {
		return "", err
	}
	// With -trimpath, the copies share what the build cache has.
	cmd := exec.Command("go", "test", "-trimpath", "-vet=off", "-failfast", "-tags="+cmp.Or(m.tags, "atomkit_sched"), "-run", m.tests, "./"+m.pkg)
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput() // A failure to build must not count, so the output decides.
	failed := failedTest.FindAllSubmatch(out, -1)
	if failed == nil {
		return "", fmt.Errorf("no test failed: %s", out)
	}
	return string(failed[len(failed)-1][1]), nil
}

// apply copies the module from root to dir, and makes m's edits there.
func (m mutant) apply(root, dir string) error {
	if err := os.CopyFS(dir, sources{os.DirFS(root)}); err != nil {
		return err
	}
	for _, e := range m.edits {
		path := filepath.Join(dir, e.file)
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		mutated, err := e.apply(string(text))
		if err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(mutated), 0o600); err != nil {
			return err
		}
	}
	return nil
}

func (e edit) apply(text string) (string, error) {
	if n := strings.Count(text, e.old); n != 1 {
		return "", fmt.Errorf("%s has %q %d times, want once", e.file, e.old, n)
	}
	return strings.Replace(text, e.old, e.new, 1), nil
}

// sources is a tree without its hidden files.
type sources struct{ fs.FS }

func (s sources) ReadDir(name string) (visible []fs.DirEntry, _ error) {
	entries, err := fs.ReadDir(s.FS, name)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), ".") {
			visible = append(visible, e)
		}
	}
	return visible, err
}
