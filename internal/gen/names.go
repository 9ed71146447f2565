package gen

import (
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scope hands out names that are not taken yet.
type scope map[string]bool

func (s scope) fresh(name string) string {
	free := name
	for n := 2; s[free] || token.IsKeyword(free); n++ {
		free = fmt.Sprint(name, n)
	}
	s[free] = true
	return free
}

// newScope returns a scope without any name that the package declares, at any level.
func (u *unit) newScope() scope {
	s := scope{}
	for _, name := range types.Universe.Names() {
		s[name] = true
	}
	for id, obj := range u.info.Defs {
		if v, ok := obj.(*types.Var); ok && v.IsField() {
			continue
		} else if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
			continue
		} else if _, imported := obj.(*types.PkgName); !imported {
			s[id.Name] = true
		}
	}
	return s
}

func upper(name string) string { return mapFirst(name, unicode.ToUpper) }
func lower(name string) string { return mapFirst(name, unicode.ToLower) }

func mapFirst(name string, change func(rune) rune) string {
	first, size := utf8.DecodeRuneInString(name)
	return string(change(first)) + name[size:]
}

// imports are those of one output file, by path.
type imports struct {
	unit  *unit
	names map[string]string
}

// use returns the name of an imported package.
func (i imports) use(pkg string) string { return i.name(pkg, path.Base(pkg)) }

func (i imports) name(pkg, name string) string {
	if i.unit.importNames[pkg] == "" { // One name for all files, as an import may not clash with a declaration.
		i.unit.importNames[pkg] = i.unit.packageNames.fresh(name)
	}
	i.names[pkg] = i.unit.importNames[pkg]
	return i.names[pkg]
}

func (i imports) qualifier(pkg *types.Package) string {
	if pkg == i.unit.pkg {
		return ""
	}
	return i.name(pkg.Path(), pkg.Name())
}

// declaration lists those of the packages that are in use, the standard library's first.
func (i imports) declaration(used map[string]bool) string {
	var std, others []string
	for _, pkg := range slices.Sorted(maps.Keys(i.names)) {
		line := fmt.Sprintf("%q\n", pkg)
		if i.names[pkg] != path.Base(pkg) {
			line = i.names[pkg] + " " + line
		}
		if first, _, _ := strings.Cut(pkg, "/"); !used[i.names[pkg]] {
			continue
		} else if strings.Contains(first, ".") {
			others = append(others, line)
		} else {
			std = append(std, line)
		}
	}
	return "import (\n" + strings.TrimSpace(strings.Join(std, "")+"\n"+strings.Join(others, "")) + "\n)\n"
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), ", ")
}

func lines(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), "\n")
}

// comment turns text into a comment, whatever it holds.
func comment(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if line = strings.TrimRight(line, "\n"); line != "" && line[0] != '\t' {
			line = " " + line
		}
		b.WriteString("//" + line + "\n")
	}
	return b.String()
}
