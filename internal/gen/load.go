package gen

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"
)

const suffix = "_atomkit.go"

// A program is the packages to generate for, and all that they and their twins import.
type program struct {
	fset     *token.FileSet
	roots    []*packages.Package
	imported importer
	outputs  map[string][]string // the files of earlier runs, by directory

	mu    sync.Mutex
	texts map[*token.File][]byte
}

type importer map[string]*types.Package

func (i importer) Import(path string) (*types.Package, error) {
	if i[path] == nil {
		return nil, errors.New("package " + path + " is not loaded")
	}
	return i[path], nil
}

// load reads the packages as if no earlier run had written anything, so that no output can stop this one.
func load(dir string, patterns []string) (*program, error) {
	listed, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedFiles}, patterns...)
	if err != nil {
		return nil, err
	}
	p := &program{fset: token.NewFileSet(), imported: importer{}, outputs: map[string][]string{}, texts: map[*token.File][]byte{}}
	overlay := map[string][]byte{}
	for _, pkg := range listed {
		if pkg.Dir == "" && len(pkg.Errors) > 0 {
			return nil, errors.New(pkg.Errors[0].Msg)
		}
		entries, err := os.ReadDir(pkg.Dir)
		if err != nil {
			return nil, err
		}
		p.outputs[pkg.Dir] = nil
		for _, entry := range entries {
			if path := filepath.Join(pkg.Dir, entry.Name()); strings.HasSuffix(path, suffix) && !isHandWritten(path) {
				p.outputs[pkg.Dir], overlay[path] = append(p.outputs[pkg.Dir], path), []byte("//go:build ignore\n\npackage ignore\n")
			}
		}
	}
	if len(listed) == 0 {
		return nil, fmt.Errorf("no packages match %s", strings.Join(patterns, " "))
	}
	needed := []string{twinPath, "cmp", "context", "iter", "maps", "slices", "sort"}
	if strings.HasSuffix(patterns[0], ".go") { // The go command takes files or packages, but not both.
		patterns = []string{listed[0].Dir}
	}
	config := &packages.Config{Dir: dir, Mode: packages.LoadAllSyntax | packages.NeedModule, Fset: p.fset, Overlay: overlay, ParseFile: p.parse}
	loaded, err := packages.Load(config, slices.Concat(patterns, needed)...)
	for pkg := range packages.Postorder(loaded) {
		p.imported[pkg.PkgPath] = pkg.Types
		if _, root := p.outputs[pkg.Dir]; root {
			p.roots = append(p.roots, pkg)
		} else if pkg.PkgPath == twinPath && len(pkg.GoFiles) == 0 {
			p.imported[twinPath] = nil
		}
	}
	return p, err
}

// parse gives the same syntax whatever the line ends, and with or without a byte order mark.
func (p *program) parse(fset *token.FileSet, path string, text []byte) (*ast.File, error) {
	if _, root := p.outputs[filepath.Dir(path)]; !root {
		file, err := parser.ParseFile(fset, path, text, parser.SkipObjectResolution)
		if file != nil {
			dropBodies(file)
		}
		return file, err
	}
	text = bytes.ReplaceAll(bytes.TrimPrefix(text, []byte("\ufeff")), []byte("\r\n"), []byte("\n"))
	file, err := parser.ParseFile(fset, path, text, parser.SkipObjectResolution|parser.ParseComments)
	if file != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.texts[fset.File(file.FileStart)] = text
	}
	return file, err
}

// dropBodies saves checking the code of imported packages, of which only the declarations matter.
func dropBodies(file *ast.File) {
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
			fn.Body.List = nil
		}
	}
}

// isHandWritten reports whether a file with the name of an output is someone's own Go code.
func isHandWritten(path string) bool {
	text, err := os.ReadFile(path)
	if err != nil || bytes.Contains(text, []byte(header)) {
		return false
	}
	file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution)
	_, missing := os.Stat(strings.TrimSuffix(path, suffix) + ".go")
	return err == nil && len(file.Decls) > 0 && missing != nil
}
