package checking

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"
)

// Two runs of a correct function need not return equal values: each may allocate, and make its
// own errors, closures and channels. So this file looks only for differences that no address can
// explain, and takes all that it cannot judge to be the same.
//
// It does not look behind two equal pointers. They lead to data that the function was only
// handing on, which another goroutine may be changing.

// A leeway is what else two correct runs may differ in.
type leeway uint8

const (
	anyOrder leeway = 1 << iota // of a slice's elements, which may come from a range over a Go map
	anyTime                     // in a time.Time or a time.Duration
)

// The limits of a comparison. They also end one of values that have cycles.
const (
	mostValues   = 1 << 14
	mostPointers = 8 // on the way to a value
)

type comparison struct {
	leeway
	values int // compared so far
}

// difference says where and how a and b differ, or returns "".
func difference[R any](a, b R, l leeway) string {
	c := comparison{leeway: l}
	if d := c.compare(reflect.ValueOf(&a).Elem(), reflect.ValueOf(&b).Elem(), 0); d != "" {
		return "result" + d
	}
	return ""
}

func unless[T any](same bool, what string, a, b T) string {
	if same {
		return ""
	}
	return fmt.Sprintf("%s: %v, then %v", what, a, b)
}

// compare takes two values of one type, which it has reached through so many pointers.
func (c *comparison) compare(a, b reflect.Value, pointers int) string {
	t := a.Type()
	isTime := t == reflect.TypeFor[time.Time]() || t == reflect.TypeFor[time.Duration]()
	if c.values++; c.values > mostValues || pointers > mostPointers || isTime && c.leeway&anyTime != 0 {
		return ""
	}
	switch t.Kind() {
	case reflect.Uintptr, reflect.UnsafePointer:
		return ""
	case reflect.Float32, reflect.Float64:
		x, y := a.Float(), b.Float()
		return unless(sameFloat(x, y), "", x, y)
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		return unless(sameFloat(real(x), real(y)) && sameFloat(imag(x), imag(y)), "", x, y)
	case reflect.String:
		return compareText(a.String(), b.String())
	case reflect.Struct:
		// A type with methods may keep anything behind them, such as a random seed.
		return c.compareFields(a, b, pointers, pointers > 0 && !isTime && reflect.PointerTo(t).NumMethod() > 0)
	case reflect.Array:
		return c.compareElements(a, b, pointers)
	case reflect.Slice, reflect.Map:
		switch shared := a.UnsafePointer() == b.UnsafePointer(); {
		case shared && t.Kind() == reflect.Map: // Even its length is behind the pointer.
			return ""
		case shared || a.Len() != b.Len():
			return unless(a.Len() == b.Len(), "'s length", a.Len(), b.Len())
		case t.Kind() == reflect.Map:
			return c.compareEntries(a, b, pointers)
		}
		return c.compareElements(a, b, pointers)
	case reflect.Pointer, reflect.Interface, reflect.Func, reflect.Chan:
		if a.IsNil() || b.IsNil() {
			return unless(a.IsNil() == b.IsNil(), " is nil", a.IsNil(), b.IsNil())
		}
		return c.compareTargets(a, b, pointers)
	default: // Booleans and integers.
		return unless(a.Equal(b), "", a, b)
	}
}

func sameFloat(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }

// compareTargets takes two references that are not nil.
func (c *comparison) compareTargets(a, b reflect.Value, pointers int) string {
	switch {
	case a.Kind() == reflect.Pointer && a.UnsafePointer() != b.UnsafePointer():
		return c.compare(a.Elem(), b.Elem(), pointers+1)
	case a.Kind() != reflect.Interface:
		return ""
	}
	if a, b = a.Elem(), b.Elem(); a.Type() != b.Type() {
		return unless(false, "'s type", a.Type(), b.Type())
	}
	// An error stands for its message. Its fields may hold a stack trace.
	if a.Kind() == reflect.Pointer && a.UnsafePointer() != b.UnsafePointer() && !a.IsNil() && !b.IsNil() && a.CanInterface() {
		if x, ok := reflect.TypeAssert[error](a); ok {
			y, _ := reflect.TypeAssert[error](b)
			return compareText(x.Error(), y.Error())
		}
	}
	return c.compare(a, b, pointers)
}

func (c *comparison) compareFields(a, b reflect.Value, pointers int, onlyExported bool) string {
	for i := range a.NumField() {
		if field := a.Type().Field(i); field.Name != "_" && (field.IsExported() || !onlyExported) {
			if d := c.compare(a.Field(i), b.Field(i), pointers); d != "" {
				return "." + field.Name + d
			}
		}
	}
	return ""
}

func (c *comparison) compareElements(a, b reflect.Value, pointers int) string {
	for i := 0; i < a.Len() && c.values < mostValues; i++ {
		d := c.compare(a.Index(i), b.Index(i), pointers)
		if d != "" && (c.leeway&anyOrder == 0 || !c.contains(b, a.Index(i), pointers)) {
			return fmt.Sprintf("[%d]%s", i, d)
		}
	}
	return ""
}

func (c *comparison) contains(list, element reflect.Value, pointers int) bool {
	for i := range list.Len() {
		if c.compare(element, list.Index(i), pointers) == "" {
			return true
		}
	}
	return false
}

func (c *comparison) compareEntries(a, b reflect.Value, pointers int) string {
	for entry := a.MapRange(); c.values < mostValues && entry.Next(); {
		key := entry.Key()
		if other := b.MapIndex(key); other.IsValid() {
			if d := c.compare(entry.Value(), other, pointers); d != "" {
				return fmt.Sprintf("[%v]%s", key, d)
			}
		} else if !c.hasKeyLike(b, key, pointers) { // It may be a NaN, or a fresh pointer.
			return fmt.Sprintf("[%v] is in one only", key)
		}
	}
	return ""
}

func (c *comparison) hasKeyLike(m, key reflect.Value, pointers int) bool {
	for other := range m.Seq() {
		if c.compare(key, other, pointers) == "" {
			return true
		}
	}
	return false
}

func compareText(a, b string) string {
	if a == b || withoutAddresses(a) == withoutAddresses(b) {
		return ""
	}
	return fmt.Sprintf(": %.80q, then %.80q", a, b)
}

// withoutAddresses drops the digits of what package fmt may have made of a pointer.
func withoutAddresses(text string) string {
	const shortest = 5 // digits
	parts := strings.Split(text, "0x")
	for i := 1; i < len(parts); i++ {
		if rest := strings.TrimLeft(parts[i], "0123456789abcdef"); len(parts[i])-len(rest) >= shortest {
			parts[i] = rest
		}
	}
	return strings.Join(parts, "0x")
}
