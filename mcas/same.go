package mcas

import (
	"math"
	"reflect"
)

// same needs all three tests. Bits miss equal values whose padding differs, ==
// misses a NaN, and a struct can have both.
func same[T comparable](a, b T) bool { return sameBits(&a, &b) || a == b || sameParts(&a, &b) }

// sameParts compares field by field. Unlike == it never panics.
func sameParts[T any](a, b *T) bool {
	return sameValues(reflect.ValueOf(a).Elem(), reflect.ValueOf(b).Elem())
}

func sameValues(a, b reflect.Value) bool {
	sameFloat := func(x, y float64) bool { return x == y || math.Float64bits(x) == math.Float64bits(y) }
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return sameFloat(a.Float(), b.Float())
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		return sameFloat(real(x), real(y)) && sameFloat(imag(x), imag(y))
	case reflect.Array:
		for i := range a.Len() {
			if !sameValues(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for i := range a.NumField() {
			if a.Type().Field(i).Name != "_" && !sameValues(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && sameValues(a.Elem(), b.Elem())
	// Value.Equal would do for the rest, but it moves the values to the heap.
	case reflect.Bool:
		return a.Bool() == b.Bool()
	case reflect.String:
		return a.String() == b.String()
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer:
		return a.UnsafePointer() == b.UnsafePointer()
	}
	return a.CanInt() && a.Int() == b.Int() || a.CanUint() && a.Uint() == b.Uint()
}
