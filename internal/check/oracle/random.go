package oracle

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"reflect"
)

// words share prefixes, and some are not ASCII or not even UTF-8.
var words = []string{"", "a", "b", "ab", "abc", "abd", "ba", "é", "a世b", "a\xff"}

// smallInt is mostly tiny, so that keys collide, and now and then negative or past any short length.
func smallInt(rng *rand.Rand) int {
	switch n := rng.IntN(16); {
	case n == 0:
		return -1 - rng.IntN(2)
	case n < 8:
		return rng.IntN(4)
	case n < 13:
		return rng.IntN(10)
	}
	return rng.IntN(40)
}

// random returns a small value of type t, which lies depth levels inside an argument.
func random(rng *rand.Rand, t reflect.Type, depth int) reflect.Value {
	v := reflect.New(t).Elem()
	none := func() bool { return depth > 3 || rng.IntN(8) == 0 }
	switch kind := t.Kind(); {
	case kind == reflect.Bool:
		v.SetBool(rng.IntN(2) == 0)
	case v.CanInt() && t.PkgPath() != "":
		v.SetInt(int64(rng.IntN(3))) // Most likely an enumeration.
	case v.CanInt():
		v.SetInt(int64(smallInt(rng)))
	case v.CanUint():
		v.SetUint(uint64(max(0, smallInt(rng))))
	case v.CanFloat():
		v.SetFloat(float64(smallInt(rng)) / 4) // Exact, so that a fused multiply-add changes nothing.
	case v.CanComplex():
		v.SetComplex(complex(float64(smallInt(rng)), float64(smallInt(rng))))
	case kind == reflect.String:
		v.SetString(words[rng.IntN(len(words))])
	case kind == reflect.Array, kind == reflect.Slice:
		if kind == reflect.Slice && !none() {
			n := rng.IntN(5)
			v.Set(reflect.MakeSlice(t, n, n))
		}
		for i := range v.Len() {
			v.Index(i).Set(random(rng, t.Elem(), depth+1))
		}
	case kind == reflect.Map:
		if !none() {
			v.Set(reflect.MakeMap(t))
			for range rng.IntN(4) {
				v.SetMapIndex(random(rng, t.Key(), depth+1), random(rng, t.Elem(), depth+1))
			}
		}
	case kind == reflect.Struct:
		for i := range t.NumField() {
			field(v, i).Set(random(rng, t.Field(i).Type, depth+1))
		}
	case kind == reflect.Pointer:
		if !none() {
			v.Set(random(rng, t.Elem(), depth+1).Addr())
		}
	case kind == reflect.Func:
		v.Set(pureFunc(t, rng.Uint64()))
	case t == reflect.TypeFor[error]():
		if !none() {
			v.Set(reflect.ValueOf(errors.New(words[rng.IntN(len(words))])))
		}
	case kind == reflect.Interface && t.NumMethod() == 0:
		if !none() {
			types := []reflect.Type{reflect.TypeFor[int](), reflect.TypeFor[string](), reflect.TypeFor[bool]()}
			v.Set(random(rng, types[rng.IntN(len(types))], depth+1))
		}
	default:
		panic(fmt.Sprint("oracle: cannot make an argument of type ", t))
	}
	return v
}

// pureFunc returns a function whose results depend only on seed and on how its arguments print.
func pureFunc(t reflect.Type, seed uint64) reflect.Value {
	return reflect.MakeFunc(t, func(args []reflect.Value) (results []reflect.Value) {
		hash := fnv.New64a()
		hash.Write([]byte(format(args)))
		rng := rand.New(rand.NewPCG(seed, hash.Sum64()))
		for out := range t.Outs() {
			results = append(results, random(rng, out, 1))
		}
		return results
	})
}
