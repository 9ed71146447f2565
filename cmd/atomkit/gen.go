package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/atomkit/atomkit/internal/gen"
	_ "github.com/atomkit/atomkit/twin" // So that `go get -tool` also fetches all that generated code needs.
)

func runGen(args []string) int {
	flags := flag.NewFlagSet("gen", flag.ContinueOnError)
	flags.Usage = func() {
		fmt.Fprint(flags.Output(), `Usage: go tool atomkit gen [packages]

For each struct type with //atomkit:waitfree or //atomkit:transactional in its doc comment, gen
writes a twin that goroutines can share, to <file>_atomkit.go. If there is anything that it cannot
translate, it lists all such places and writes nothing.
`)
	}
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return exitOK
	} else if err != nil {
		return exitUsage
	}
	patterns := flags.Args()
	if len(patterns) == 0 {
		patterns = []string{"."}
	}
	files, err := gen.Generate(".", patterns...)
	var refused gen.Refusals
	if errors.As(err, &refused) {
		for _, r := range refused {
			r.Position.Filename = relative(r.Position.Filename)
		}
		fmt.Fprintln(os.Stderr, refused)
		return exitFailed
	}
	var kept []string
	if err == nil {
		kept, err = gen.Write(files)
	}
	for _, path := range kept {
		fmt.Fprintf(os.Stderr, "atomkit gen: an output's file held something else, which is now in %s\n", relative(path))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "atomkit gen:", err)
		return exitFailed
	}
	if len(files) == 0 {
		fmt.Fprintln(os.Stderr, "atomkit gen: no type has //atomkit:waitfree or //atomkit:transactional")
	}
	return exitOK
}

// relative shortens a path that lies under the current directory.
func relative(path string) string {
	if dir, err := os.Getwd(); err == nil {
		if short, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(short) {
			return short
		}
	}
	return path
}
