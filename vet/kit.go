package vet

import (
	"go/types"
	"slices"
	"strings"
)

const module = "github.com/atomkit/atomkit/"

// A kind says which rules bind a function that the kit runs.
type kind uint8

const (
	body        kind = iota // It may run again, on the caller's goroutine, until the call returns.
	update                  // As a body, but with no Tx: the function of largevar's Update.
	operation               // It may also run on other goroutines, and after the call.
	replicaOp               // An operation of which every run counts, each on its own copy.
	exactlyOnce             // No rules.
)

func (k kind) isOperation() bool { return k == operation || k == replicaOp }

// String is for messages.
func (k kind) String() string {
	return [...]string{body: "a body", update: "Update's function", operation: "an operation", replicaOp: "an operation"}[k]
}

// runners are the kit's functions that run their argument of function type.
var runners = map[string]kind{
	"stmlite.Atomically":         body,
	"stmlite.Engine.Atomically":  body,
	"stmlite.Run":                body,
	"stmlite.Do":                 body,
	"words.Atomically":           body,
	"words.Run":                  body,
	"twin.Run":                   body,
	"twin.RunContext":            body,
	"collections.Map.Update":     body,
	"collections.TreeMap.Update": body,
	"collections.NewListSetFunc": body,
	"collections.NewSkipSetFunc": body,
	"collections.NewTreeMapFunc": body,

	"largevar.Var.Update":  update,
	"largevar.Weak.Update": update,

	"universal.Do":          operation,
	"universal.View":        operation,
	"universal.Object.Do":   operation,
	"universal.Object.View": operation,
	"universal.Handle.Do":   operation,
	"universal.Handle.View": operation,
	"pqueue.New":            operation,
	"pqueue.NewGrowing":     operation,
	"sortedmap.New":         operation,
	"sortedmap.NewGrowing":  operation,
	"replica.Do":            replicaOp,

	"universal.Object.Read": exactlyOnce,
	"replica.Object.Read":   exactlyOnce,
}

// starters always begin a transaction of their own.
var starters = []string{"stmlite.Atomically", "stmlite.Engine.Atomically", "words.Atomically", "words.Run"}

// sharedObjects are the types whose methods take effect at once, whatever runs around the call.
var sharedObjects = []string{
	"universal.Object", "universal.Handle", "replica.Object", "queue.Queue", "pqueue.Queue", "sortedmap.Map", "ring.Queue",
	"largevar.Var", "largevar.Weak", "largevar.Handle", "largevar.WeakHandle",
	"mcas.Loc", "llsc.Word", "llsc.Pointer", "asm.Uint64Pair",
}

// objectFuncs are the plain functions that act on a shared object.
var objectFuncs = []string{"universal.Do", "universal.View", "replica.Do", "mcas.CAS", "asm.CompareExchange64"}

// objectCall reports whether a function of the kit acts on a shared object, and whether it changes it.
func objectCall(name string) (acts, changes bool) {
	typeName, method := splitName(name)
	if !slices.Contains(sharedObjects, typeName) && !slices.Contains(objectFuncs, name) {
		return false, false
	}
	switch method {
	case "Cap", "ID":
		return false, false
	case "All":
		return true, typeName == "ring.Queue" // That one dequeues.
	case "View", "Read", "Verify", "Stats", "Load", "LoadLinked", "Validate",
		"Len", "Peek", "Closed", "Ready", "Get", "Min", "Max", "Ceiling", "Floor", "From":
		return true, false
	}
	return true, true
}

func splitName(name string) (prefix, last string) {
	i := strings.LastIndexByte(name, '.')
	return name[:max(i, 0)], name[i+1:]
}

// qualified returns pkg.Name, or pkg.Type.Name for a method.
func qualified(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
		return qualified(typeName(fn.Signature().Recv().Type())) + "." + fn.Name()
	}
	return obj.Pkg().Name() + "." + obj.Name()
}

// kitName is qualified for what the kit declares, and otherwise "". To itself a package of the kit
// is plain code, since the rules bind its users only.
func (c *checker) kitName(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil || obj.Pkg() == c.pass.Pkg || !strings.HasPrefix(obj.Pkg().Path(), module) {
		return ""
	}
	return qualified(obj)
}

// isKit reports whether t is one of the kit's types with these names, or points to one.
func (c *checker) isKit(t types.Type, names ...string) bool {
	return slices.Contains(names, c.kitName(typeName(t)))
}

func (c *checker) isTx(t types.Type) bool  { return c.isKit(t, "stmlite.Tx", "words.Tx") }
func (c *checker) isMem(t types.Type) bool { return c.isKit(t, "universal.Mem") }

// isHandle reports whether t is a Tx or a Mem: what a run reaches its shared state through.
func (c *checker) isHandle(t types.Type) bool { return c.isTx(t) || c.isMem(t) }

func (c *checker) isScope(t types.Type) bool { return c.isKit(t, "stmlite.Scope") }
