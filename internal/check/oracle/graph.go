package oracle

import (
	"fmt"
	"math"
	"reflect"
)

// diff returns the path to the first difference between two values and what it is, or "". Errors
// are compared by text, functions by whether they are nil, and capacities not at all. With sharing,
// two paths must lead to one variable or map in the twin just where they do in the plain value.
func diff(plain, twin reflect.Value, sharing bool) string {
	w := walk{sharing, map[[2]any]bool{}, map[any]bool{}, map[any]bool{}}
	return w.values(addressable(plain), addressable(twin))
}

// A walk goes through two graphs side by side. It knows a variable by its typed address, which
// tells a struct from its first field, and finds pointers to fields and to elements.
type walk struct {
	sharing         bool
	pairs           map[[2]any]bool
	inPlain, inTwin map[any]bool
}

// meet records that a and b stand in the same place, and reports whether they need no further look.
func (w *walk) meet(a, b any) (done bool, difference string) {
	switch {
	case w.pairs[[2]any{a, b}]:
		return true, ""
	case w.sharing && w.inPlain[a]:
		return true, ": shared in the plain value, but not so in the twin"
	case w.sharing && w.inTwin[b]:
		return true, ": shared in the twin, but not so in the plain value"
	}
	w.pairs[[2]any{a, b}] = true
	if w.sharing {
		w.inPlain[a], w.inTwin[b] = true, true
	}
	return false, ""
}

func (w *walk) values(a, b reflect.Value) string {
	if a.Type() != b.Type() {
		return unequal(a.Type(), b.Type())
	}
	if a.Type().Size() == 0 {
		return "" // Such variables may or may not share an address.
	}
	if done, d := w.meet(a.Addr().Interface(), b.Addr().Interface()); done {
		return d
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface, reflect.Func, reflect.Chan:
		if a.IsNil() != b.IsNil() {
			return fmt.Sprintf(": plain is nil: %t, twin is nil: %t", a.IsNil(), b.IsNil())
		}
		if a.IsNil() {
			return ""
		}
	}
	switch a.Kind() {
	case reflect.Func, reflect.Chan:
	case reflect.Pointer:
		return w.values(a.Elem(), b.Elem())
	case reflect.Interface:
		x, xFails := a.Interface().(error)
		y, yFails := b.Interface().(error)
		if !xFails || !yFails {
			return w.values(addressable(a.Elem()), addressable(b.Elem()))
		}
		if x.Error() != y.Error() {
			return unequal(x, y)
		}
	case reflect.Struct:
		for i := range a.NumField() {
			if d := w.values(field(a, i), field(b, i)); d != "" {
				return "." + a.Type().Field(i).Name + d
			}
		}
	case reflect.Slice, reflect.Array:
		if a.Len() != b.Len() {
			return ": length" + unequal(a.Len(), b.Len())
		}
		for i := range a.Len() {
			if d := w.values(a.Index(i), b.Index(i)); d != "" {
				return fmt.Sprintf("[%d]%s", i, d)
			}
		}
	case reflect.Map:
		return w.maps(a, b)
	default:
		if bothNaN := a.CanFloat() && math.IsNaN(a.Float()) && math.IsNaN(b.Float()); !a.Equal(b) && !bothNaN {
			return unequal(a, b)
		}
	}
	return ""
}

func (w *walk) maps(a, b reflect.Value) string {
	if done, d := w.meet(a.UnsafePointer(), b.UnsafePointer()); done {
		return d
	}
	if a.Len() != b.Len() {
		return ": length" + unequal(a.Len(), b.Len())
	}
	for key, x := range a.Seq2() {
		y := b.MapIndex(key)
		if !y.IsValid() {
			return fmt.Sprintf("[%#v]: missing in the twin", key)
		}
		if d := w.values(addressable(x), addressable(y)); d != "" {
			return fmt.Sprintf("[%#v]%s", key, d)
		}
	}
	return ""
}

func unequal(plain, twin any) string { return fmt.Sprintf(": plain %v, twin %v", plain, twin) }

// addressable returns a variable that holds v.
func addressable(v reflect.Value) reflect.Value {
	variable := reflect.New(v.Type()).Elem()
	variable.Set(v)
	return variable
}

// field returns a field of an addressable struct, usable even if it is not exported.
func field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

// wipe zeroes all that a twin should have copied of the values: their slices and maps, and what they
// point to of the package home. It leaves what a twin only carries.
func wipe(home string, values ...reflect.Value) {
	var visit func(reflect.Value)
	visit = func(variable reflect.Value) {
		v := addressable(variable)
		variable.SetZero() // first, so that a cycle ends here
		switch v.Kind() {
		case reflect.Pointer:
			if !v.IsNil() && v.Type().Elem().PkgPath() == home {
				visit(v.Elem())
			}
		case reflect.Struct:
			if path := v.Type().PkgPath(); path == home || path == "" {
				for i := range v.NumField() {
					visit(field(v, i))
				}
			}
		case reflect.Slice, reflect.Array:
			for i := range v.Len() {
				visit(v.Index(i))
			}
		case reflect.Map:
			var elements []reflect.Value
			for _, e := range v.Seq2() {
				elements = append(elements, addressable(e))
			}
			v.Clear()
			for _, e := range elements {
				visit(e)
			}
		}
	}
	for _, v := range values {
		visit(addressable(v))
	}
}
