package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/atomkit/atomkit/vet"
)

const vetUsage = `Usage: go tool atomkit vet [flags] [packages]

It reports mistakes in the transactions and operations of the packages and their tests.
The flags are those of go vet, such as -tags, -json and -C.
`

// runVet has go vet run this binary on each package. So patterns, build flags, tests and the
// cache are all as in go vet.
func runVet(args []string) int {
	if len(args) > 0 && slices.Contains(helpFlags, args[0]) {
		fmt.Print(vetUsage)
		return exitOK
	}
	self, err := os.Executable()
	if err == nil {
		cmd := exec.Command("go", goVetArgs(self, args)...)
		cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
		err = cmd.Run()
	}
	if err == nil {
		return exitOK
	}
	if exit, ran := errors.AsType[*exec.ExitError](err); !ran || !exit.Exited() {
		fmt.Fprintln(os.Stderr, "atomkit vet:", err)
	} else if exit.ExitCode() == exitUsage {
		return exitUsage
	}
	return exitFailed
}

// goVetArgs adds -vettool to the user's arguments, after any -C, which go takes only in first place.
func goVetArgs(self string, args []string) []string {
	first := 0
	switch {
	case len(args) > 1 && args[0] == "-C":
		first = 2
	case len(args) > 0 && strings.HasPrefix(args[0], "-C="):
		first = 1
	}
	return slices.Concat([]string{"vet"}, args[:first], []string{"-vettool=" + self}, args[first:])
}

// calledByGoVet recognizes the three calls that go vet makes of its tool: for the version, for
// the flags, and with the description of one package.
func calledByGoVet(args []string) bool {
	if len(args) == 0 {
		return false
	}
	return args[0] == "-V=full" || args[0] == "-flags" || strings.HasSuffix(args[len(args)-1], ".cfg")
}

// serveGoVet does not return.
func serveGoVet() { unitchecker.Main(vet.Analyzer) }
