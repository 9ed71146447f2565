package gen

import (
	"go/ast"
	"go/types"
)

// A backend has all in which the two kinds of twin differ. The analysis and the translation ask it.
type backend interface {
	// layOut returns the shape of the object, with the traits of its memory.
	layOut(a *analysis, t types.Type) *shape
	// arrayElements returns the region of the elements of the arrays in r.
	arrayElements(r *region) *region
	// checkAssignment may refuse the assignment of from, which is nil if unknown, to l.
	checkAssignment(f *frame, to, from ast.Expr, l location)
	// close draws the last conclusions, when all methods have been walked.
	close(a *analysis)
	storage(trait) storage
	hasForms() bool
	adviceOnEffects() string

	// context returns the name and the type of the parameter that translated code gets first.
	context(t *translator) (name, typ string)
	// leafCell returns the type of a cell for a value that is no struct or array of ours.
	leafCell(t *translator, s *shape) string
	// arrayCell declares the cell of an array, and arrayMethod returns the body of its Get, Set or Init.
	arrayCell(t *translator, s *shape) string
	arrayMethod(t *translator, s *shape, method string) string
	// declareTwin declares the twin, its constructor and its methods.
	declareTwin(t *translator)
}

const (
	kit           = "github.com/atomkit/atomkit"
	twinPath      = kit + "/twin"
	stmlitePath   = kit + "/stmlite"
	universalPath = kit + "/universal"
)
