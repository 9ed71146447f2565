package mcas

import (
	"math"
	"reflect"

	"github.com/atomkit/atomkit/internal/copying"
)

// same needs all three tests. Bits miss equal values whose padding differs, ==
// misses a NaN, and a struct can have both.
func same[T comparable](a, b *T) bool {
	if copying.SameBits(a, b) || *a == *b {
		return true
	}
	return sameParts(reflect.ValueOf(a).Elem(), reflect.ValueOf(b).Elem())
}

func sameParts(a, b reflect.Value) bool {
	sameFloat := func(x, y float64) bool { return x == y || math.Float64bits(x) == math.Float64bits(y) }
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return sameFloat(a.Float(), b.Float())
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		return sameFloat(real(x), real(y)) && sameFloat(imag(x), imag(y))
	case reflect.Array:
		for i := range a.Len() {
			if !sameParts(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for i := range a.NumField() {
			if a.Type().Field(i).Name != "_" && !sameParts(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Interface:
		if !a.IsNil() && !b.IsNil() && a.Elem().Type() == b.Elem().Type() {
			return sameParts(a.Elem(), b.Elem())
		}
	}
	return a.Comparable() && a.Equal(b)
}
