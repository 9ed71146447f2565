package gen

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/atomkit/atomkit/internal/effects"
)

// This file has the calls whose code the generator does not see: functions of other packages,
// methods of interfaces, and function values from outside.

// readers are the functions of the standard library that neither write nor keep their arguments,
// and whose results share no memory with them. They can be given a copy of the object's memory.
// The patterns are those of path.Match, for the name of a function or method.
var readers = map[string]string{
	"strings": "*", "errors": "*", "unicode": "*", "time": "*", "cmp": "*", "math": "*", "hash/maphash": "Bytes Comparable Write",
	"fmt":            "Sprint* Errorf Print* Fprint* Append*",
	"log":            "Print* Fatal* Panic*",
	"bytes":          "Compare Contains* Count Equal* Has* Index* LastIndex* Join Repeat Replace* ToLower ToUpper Runes Write",
	"unicode/utf8":   "Decode* Full* Rune* Valid*",
	"regexp":         "Match* *String*",
	"reflect":        "DeepEqual",
	"hash/*":         "Checksum* Update",
	"crypto/*":       "Sum* ConstantTimeCompare Equal",
	"encoding/*":     "EncodeToString DecodeString *codedLen Marshal* Valid Uint16 Uint32 Uint64 Uvarint Varint",
	"math/big":       "*",
	"net":            "String Equal Contains Is*",
	"net/netip":      "AddrFromSlice",
	"net/url":        "String Hostname Port Get Has Encode",
	"container/list": "Len",
	"io":             "Write",
	"net/http":       "Get",
	"path*":          "Join",
}

func isReader(fn *types.Func) bool {
	for pkg, names := range readers {
		if fn.Pkg() != nil && effects.Matches(pkg, fn.Pkg().Path()) && effects.Matches(names, fn.Name()) {
			return fn.FullName() != "errors.As"
		}
	}
	return false
}

// outputs are the readers that write or keep an argument all the same, by its position.
var outputs = []string{
	"Append* Expand* Fprint* Read ReadAt WriteTo Sum FillBytes SetBits MantExp Int Rat GCD Rand", "GCD", "QuoRem DivMod",
}

func writesArgument(fn *types.Func, i int) bool {
	return i < len(outputs) && effects.Matches(outputs[i], fn.Name())
}

// views are the readers whose result is a part of their receiver.
const views = "Bits Num Denom"

// writesReceiver reports whether a method among the readers writes its receiver all the same.
func writesReceiver(fn *types.Func) bool {
	recv, results := fn.Signature().Recv().Type(), fn.Signature().Results()
	if _, pointer := recv.(*types.Pointer); !pointer && !isInterface(recv) {
		return false
	}
	return results.Len() == 0 || types.Identical(results.At(0).Type(), recv) && fn.Pkg().Path() == "math/big" ||
		effects.Matches("Write* Read* Unread* Unmarshal* Set* Seek* Scan* GobDecode", fn.Name())
}

func (f *frame) foreignCall(call *ast.CallExpr, c *callee) []*shape {
	name, reads := types.ExprString(call.Fun), isReader(c.obj)
	if pkg := c.obj.Pkg(); pkg != nil && pkg.Path() == "reflect" && !reads {
		f.refuseAt(call, "a use of package reflect", useReplica)
	} else if pkg == f.pkg && c.obj.Signature().Recv() == nil {
		f.refuseAt(call, name+" has no body in Go", useReplica)
	}
	var dynamic *shape // an interface, or a value of a type parameter
	if c.receiver != nil {
		recv := f.receiverOf(f.place(c.receiver), c.path, c.obj)
		switch {
		case types.IsInterface(recv.typ):
			dynamic = recv
			f.checks = append(f.checks, func() { f.checkDynamic(call, c.obj, recv) })
		case reads && !writesReceiver(c.obj):
			f.refuseIf(func() bool { return f.changed(recv) && is[*types.Pointer](recv.typ) }, call,
				name+" gets a pointer into the object", "call it on a copy, or "+useReplica)
		default:
			f.lend(call, name, recv)
		}
	}
	results := f.foreignResults(call, dynamic != nil || reads && effects.Matches(views, c.obj.Name()))
	keeps := c.receiver != nil && !reads && dynamic == nil && mayHoldFunc(c.obj.Signature().Recv().Type()) ||
		slices.ContainsFunc(results, func(s *shape) bool { return mayHoldFunc(s.typ) })
	for i, arg := range call.Args {
		for _, s := range f.values(arg) {
			switch {
			case f.inPrelude():
				continue
			case reads && !writesArgument(c.obj, i), dynamic != nil && !isInterface(dynamic.typ): // Or a method of a type parameter.
				f.read(arg, s)
			default:
				f.lend(arg, name, s)
				f.refuseIf(func() bool { return f.losesAlias(arg, s, results) }, arg,
					"the object keeps a result of "+name+", which may share memory with this argument", "store a copy of the result")
			}
			if keeps && is[*types.Signature](s.typ) {
				f.seed(s, escapes)
			}
		}
	}
	if f.inPrelude() && len(results) > 0 && is[*types.Slice](results[0].typ) {
		results[0].unify(f.shapes[call.Args[0]])
	}
	return results
}

func mayHoldFunc(t types.Type) bool {
	return anyPart(t, func(t types.Type) bool { return is[*types.Signature](t) || isInterface(t) && !isError(t) }, isError)
}

// losesAlias reports whether a result goes into the object, and a write could show that it was a part of arg.
func (f *frame) losesAlias(arg ast.Expr, s *shape, results []*shape) bool {
	isPrivate := f.moved[ast.Unparen(arg)] != nil || f.allocates(arg) || isCall(ast.Unparen(arg))
	return !isPrivate && !f.isCarried(s.typ) && hasRegions(s.typ) && slices.ContainsFunc(results, func(r *shape) bool {
		return f.isObjects(r) && (s.region.has(written) || f.changed(r) && !s.region.has(argument)) &&
			anyPart(r.typ, func(t types.Type) bool { return types.Identical(t.Underlying(), s.typ.Underlying()) }, f.isCarried)
	})
}

// foreignResults returns the shapes of a call's results. They are new memory, which the
// translation converts if it goes into the object, unless they come from a value that is carried.
func (f *frame) foreignResults(call *ast.CallExpr, carried bool) (results []*shape) {
	for _, t := range partsOf(f.typeOf(call.Fun).Underlying().(*types.Signature).Results()) {
		s := f.newShape(t)
		switch {
		case f.inPrelude() && is[*types.Slice](t): // It is a part of the first argument.
		case carried && (!f.isFlat(t) || is[*types.Pointer](t)) || is[*types.Signature](t):
			s = f.unknown(t, call, "the result of "+types.ExprString(call.Fun))
		default:
			f.refuseIf(func() bool { return f.leadsToCells(s) }, call, "a pointer from another package's function goes into the object", useReplica)
		}
		results = append(results, s)
	}
	if !f.inPrelude() {
		f.foreign[call] = results
	}
	return results
}

// leadsToCells reports whether s holds a pointer or a function that a copy would not stand for.
func (a *analysis) leadsToCells(s *shape) bool {
	return s.reaches(func(s *shape) bool {
		return is[*types.Pointer](s.typ) && a.storage(s.region) != plain || is[*types.Signature](s.typ) && a.changed(s)
	})
}

// read checks an operand of code that only reads it, and so can take a copy.
func (f *frame) read(n ast.Node, s *shape) {
	f.refuseIf(func() bool { return f.leadsToCells(s) }, n, "a pointer into the object leaves it", "pass the values, or "+useReplica)
	if fn := f.impurePrinter(s.typ); fn != nil {
		f.refuseIf(func() bool { return f.isObjects(s) }, n, "another package may call "+fn.title()+", which writes, on a copy", "call it here, and pass its result")
	}
}

// lend checks an operand of code that may write it.
func (f *frame) lend(n ast.Node, to string, s *shape) {
	f.mutates = f.mutates || hasRegions(s.typ)
	if t := named(s.typ); t != nil && is[*types.Struct](t) && strings.Contains(t.Obj().Pkg().Path(), ".") {
		for i := range s.parts() { // It may be a handle, whose methods write what its fields refer to.
			s.part(i)
		}
	} else if f.isForeignPointer(s.typ) {
		unfold(s.elem())
	}
	f.checks = append(f.checks, func() {
		switch {
		case f.isObjects(s):
			f.refuseAt(n, to+" gets the object's memory, and is not translated", "pass it a copy, or "+useReplica)
		case s.reaches(func(s *shape) bool { return s.region.has(outside|inObject) && mayBeWritten(s.typ) }):
			f.effect(n, to+" may change memory that the object only carries")
		default:
			s.reaches(func(s *shape) bool {
				if s.region.has(argument) {
					f.entry.lent = append(f.entry.lent, s.region)
				}
				return false
			})
		}
	})
}

// unfold gives a struct's fields their shapes. A copy of one that is carried shares what they refer to.
func unfold(s *shape) {
	if is[*types.Struct](s.typ) {
		for i := range s.parts() {
			unfold(s.part(i))
		}
	}
}

func mayBeWritten(t types.Type) bool {
	return is[*types.Pointer](t) || is[*types.Slice](t) || is[*types.Map](t)
}

// onlyForEffect reports whether a function can only be of use by its effects.
func onlyForEffect(sig *types.Signature) bool {
	return sig.Results().Len() == 0 || sig.Results().Len() == 1 && isError(sig.Results().At(0).Type())
}

// checkDynamic refuses a method of an interface that the method did not make itself, if it has effects.
func (f *frame) checkDynamic(call *ast.CallExpr, method *types.Func, recv *shape) {
	name := types.ExprString(call.Fun)
	switch impure := f.impureMethod(recv.typ, method); {
	case f.entry.visits && !recv.region.has(inObject):
	case impure != nil:
		f.effect(call, name+" may be the method at "+f.shortPosition(impure)+", which has an effect")
	case isInterface(recv.typ) && !recv.region.has(outside):
	case onlyForEffect(method.Signature()) || method.Name() == "Write":
		f.effect(call, name+" is called for its effect")
	case method.Name() == "Now" || method.Name() == "Since":
		f.effect(call, name+" reads a clock")
	}
}

// checkUnknownFunc refuses a call of a function value from outside, if it has effects.
func (f *frame) checkUnknownFunc(call *ast.CallExpr, fn *shape) {
	name, sig := types.ExprString(call.Fun), fn.typ.Underlying().(*types.Signature)
	holder, _ := f.info.Uses[identOf(f.info, call.Fun)].(*types.Var)
	switch {
	case holder != nil && f.impureFuncs[holder.Origin()] != nil:
		f.effect(call, name+" may be the function at "+f.shortPosition(f.impureFuncs[holder.Origin()])+", which has an effect")
	case !fn.region.has(outside) || f.entry.visits:
	case onlyForEffect(sig):
		f.effect(call, name+" is called for its effect")
	case sig.Params().Len() == 0 && types.TypeString(sig.Results().At(0).Type(), nil) == "time.Time":
		f.effect(call, name+" reads a clock")
	}
}
