// Package effects says which calls and statements are known to reach outside the code that runs
// them. A transaction's body or an operation may run more than once, so the analyzer reports these
// and the generator refuses them.
//
// It knows the language and the standard library. None means that no effect is known, not that
// there is none.
package effects

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// Kind is a class of effects.
type Kind uint8

// The kinds of effect.
const (
	None      Kind = iota
	IO             // Printing, logging, files, the network, and ending the process.
	Channel        // Sending, receiving, selecting and closing.
	Goroutine      // Starting one.
	Lock           // Mutexes, and the other ways to wait in package sync.
	Atomic         // Package sync/atomic, and sync.Map.
	Clock          // Reading the time, sleeping, and timers.
	Random         // Drawing random numbers.
)

// String returns a noun phrase, for messages.
func (k Kind) String() string {
	return [...]string{
		None:      "no effect",
		IO:        "I/O",
		Channel:   "a channel operation",
		Goroutine: "a new goroutine",
		Lock:      "a lock operation",
		Atomic:    "an atomic operation",
		Clock:     "a use of the clock",
		Random:    "a random number",
	}[k]
}

// OfFunc returns the effect of calling a function or a method, an interface's included.
func OfFunc(fn *types.Func) Kind {
	if fn == nil || fn.Pkg() == nil {
		return None
	}
	name := fn.Name()
	if recv := fn.Signature().Recv(); recv != nil {
		_, typeName := nameOf(recv.Type())
		name = typeName + "." + name
	}
	return lookup(fn.Pkg().Path(), name)
}

// OfNode returns the effect of n itself, without those of its children. It is more exact than
// OfFunc for a call, since it sees the operands: fmt.Fprint to a strings.Builder is None.
func OfNode(info *types.Info, n ast.Node) Kind {
	switch n := n.(type) {
	case *ast.GoStmt:
		return Goroutine
	case *ast.SendStmt, *ast.SelectStmt:
		return Channel
	case *ast.UnaryExpr:
		if n.Op == token.ARROW {
			return Channel
		}
	case *ast.RangeStmt:
		if isChannel(info.TypeOf(n.X)) {
			return Channel
		}
	case *ast.CallExpr:
		return ofCall(info, n)
	}
	return None
}

func ofCall(info *types.Info, call *ast.CallExpr) Kind {
	if pkg, name := nameOf(info.TypeOf(call.Fun)); pkg == "context" && !info.Types[call.Fun].IsType() &&
		(name == "CancelFunc" || name == "CancelCauseFunc") {
		return Channel // It closes the channel that Done returns.
	}
	fun := ast.Unparen(call.Fun)
	switch generic := fun.(type) {
	case *ast.IndexExpr:
		fun = generic.X
	case *ast.IndexListExpr:
		fun = generic.X
	}
	id, _ := fun.(*ast.Ident)
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		id = sel.Sel
	}
	switch callee := info.Uses[id].(type) {
	case *types.Builtin:
		return builtins[callee.Name()]
	case *types.Func:
		operands := call.Args
		if sel, ok := fun.(*ast.SelectorExpr); ok && info.Selections[sel] != nil && info.Selections[sel].Kind() == types.MethodVal {
			operands = append([]ast.Expr{sel.X}, operands...)
		}
		if i := Stream(callee); i >= 0 && i < len(operands) && InMemory(info.TypeOf(operands[i])) {
			return None
		}
		return OfFunc(callee)
	}
	return None
}

// Stream returns the position of the one reader or writer on which fn does its I/O, or -1. A
// method's receiver is at 0, before the arguments.
func Stream(fn *types.Func) int {
	switch {
	case OfFunc(fn) != IO:
		return -1
	case strings.HasSuffix(fn.Pkg().Path(), "/template"):
		return 1
	case fn.Signature().Recv() != nil, Matches(streamFirst[fn.Pkg().Path()], fn.Name()):
		return 0
	}
	return -1
}

// InMemory reports whether t is a reader or a writer that touches nothing but its own memory.
func InMemory(t types.Type) bool {
	pkg, name := nameOf(t)
	return Matches(inMemory[pkg], name)
}

// nameOf returns the package and the name of a named type, or of the one that t points to.
func nameOf(t types.Type) (pkg, name string) {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj().Pkg().Path(), named.Obj().Name()
	}
	return "", ""
}

// isChannel also holds for a type parameter that only channels satisfy.
func isChannel(t types.Type) bool {
	if t == nil {
		return false
	}
	switch t := t.Underlying().(type) {
	case *types.Chan:
		return true
	case *types.Union:
		return isChannel(t.Term(0).Type())
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if isChannel(embedded) {
				return true
			}
		}
	}
	return false
}
