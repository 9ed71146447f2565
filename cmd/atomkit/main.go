// Atomkit is the kit's tool. Add it to a module, and run it through the go command:
//
//	go get -tool github.com/atomkit/atomkit/cmd/atomkit
//	go tool atomkit help
//
// It exits with 0 if all is well, with 1 if it reported a mistake or could not do its work, and
// with 2 if its command line was wrong.
package main

import (
	"fmt"
	"io"
	"os"
	"slices"
)

const (
	exitOK     = 0
	exitFailed = 1
	exitUsage  = 2
)

type command struct {
	name, summary string
	run           func(args []string) int // It gets what follows the name, and returns the exit code.
}

var commands = []command{
	{"gen", "write the wait-free or transactional twins of annotated types", runGen},
	{"vet", "report mistakes in transactions and operations", runVet},
}

var helpFlags = []string{"-h", "-help", "--help"}

func main() {
	args := os.Args[1:]
	if calledByGoVet(args) {
		serveGoVet()
	}
	os.Exit(run(args, os.Stdout, os.Stderr))
}

func run(args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		usage(stderr)
		return exitUsage
	}
	if args[0] == "help" || slices.Contains(helpFlags, args[0]) {
		usage(stdout)
		return exitOK
	}
	for _, c := range commands {
		if c.name == args[0] {
			return c.run(args[1:])
		}
	}
	fmt.Fprintf(stderr, "atomkit: unknown command %q\n\n", args[0])
	usage(stderr)
	return exitUsage
}

func usage(w io.Writer) {
	fmt.Fprint(w, "Usage: go tool atomkit <command> [flags] [packages]\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-5s%s\n", c.name, c.summary)
	}
	fmt.Fprint(w, `
The default package is the one in the current directory. For a command's flags, give it -h.
The exit code is 0 if all is well, 1 for a mistake or a failure, and 2 for a wrong command line.
`)
}
