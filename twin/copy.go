package twin

import "github.com/atomkit/atomkit/stmlite"

// A Copier copies a graph of values from one representation to another, and keeps its shape:
// what was one variable, array or map is one in the copy, be it reached by a cycle, by slices that
// overlap, or by a pointer to a field. Generated functions fill in each variable.
//
// A nil *Copier copies a value that holds no pointers as a tree, and drops spare capacity.
type Copier struct {
	blocks map[blockKey]*block
	maps   map[uintptr]*copiedMap
	work   []func() // fills in each block and map, in the order of their discovery
}

// Copy fills in dst from src, and so copies all that src reaches.
func Copy[D, S any](dst *D, src *S, fill func(*Copier, *D, *S)) *Copier {
	c := &Copier{blocks: map[blockKey]*block{}, maps: map[uintptr]*copiedMap{}}
	addBlock(c, src, 1, dst, fill)
	// The first pass copies each block by itself. Only then is it known which lie in others, and a
	// second pass points into those.
	if c.pass(); c.nest() {
		c.pass()
	}
	return c
}

// Copied is Copy to a new variable.
func Copied[D, S any](src S, fill func(*Copier, *D, *S)) (dst D) {
	Copy(&dst, &src, fill)
	return dst
}

// pass needs no recursion, so a long list takes no stack.
func (c *Copier) pass() {
	for _, b := range c.blocks {
		b.uses = 0
	}
	for _, m := range c.maps {
		m.uses = 0
	}
	for i := 0; i < len(c.work); i++ {
		c.work[i]()
	}
}

// CopyPointer returns the copy of what src points to.
func CopyPointer[D, S any](c *Copier, src *S, fill func(*Copier, *D, *S)) *D {
	if src == nil {
		return nil
	}
	return &copyOf(c, src, 1, fill)[0]
}

// CopySlice returns the copy of src.
func CopySlice[D, S any](c *Copier, src []S, fill func(*Copier, *D, *S)) []D {
	switch {
	case src == nil:
		return nil
	case c != nil && cap(src) > 0:
		return copyOf(c, &src[:1][0], cap(src), fill)[:len(src)]
	}
	dst := make([]D, len(src))
	for i := range src {
		fill(c, &dst[i], &src[i])
	}
	return dst
}

// Assign fills in a variable whose type needs no deeper copy.
func Assign[T any](_ *Copier, dst, src *T) { *dst = *src }

type copiedMap struct {
	dst  any
	at   uintptr
	uses int
}

// copyMap returns the copy of the map at an address, which is dst unless it has one.
func copyMap[D any](c *Copier, src uintptr, dst D, fill func()) D {
	if c == nil {
		fill()
		return dst
	}
	if c.maps[src] == nil {
		c.maps[src] = &copiedMap{dst: dst, at: identity(dst)}
		c.work = append(c.work, fill)
	}
	c.maps[src].uses++
	dst, ok := c.maps[src].dst.(D)
	if !ok {
		panic(twoTypes)
	}
	return dst
}

func convert[K comparable, V any, SK comparable, SV any](dst map[K]V, src map[SK]SV, entry func(SK, SV) (K, V)) map[K]V {
	clear(dst)
	for sk, sv := range src {
		k, v := entry(sk, sv)
		dst[k] = v
	}
	return dst
}

// CopyMap returns the copy of src.
func CopyMap[K comparable, V any, SK comparable, SV any](c *Copier, src map[SK]SV, entry func(SK, SV) (K, V)) map[K]V {
	if src == nil {
		return nil
	}
	dst := map[K]V{}
	return copyMap(c, identity(src), dst, func() { convert(dst, src, entry) })
}

// CopyToTxMap returns the copy of src.
func CopyToTxMap[K comparable, V any, SK comparable, SV any](c *Copier, src map[SK]SV, entry func(SK, SV) (K, V)) *TxMap[K, V] {
	if src == nil {
		return nil
	}
	dst := new(TxMap[K, V])
	return copyMap(c, identity(src), dst, func() { dst.init(convert(map[K]V{}, src, entry)) })
}

// CopyFromTxMap returns the copy of src.
func CopyFromTxMap[K comparable, V any, SK comparable, SV any](
	c *Copier, tx *stmlite.Tx, src *TxMap[SK, SV], entry func(SK, SV) (K, V),
) map[K]V {
	if src == nil {
		return nil
	}
	dst := map[K]V{}
	return copyMap(c, identity(src), dst, func() { convert(dst, src.Values(tx), entry) })
}

// Scratch returns a copy of an argument that an attempt may write, with the same capacity.
func Scratch[S ~[]T, T any](s S) S {
	if s == nil {
		return nil
	}
	return append(make(S, 0, cap(s)), s...)
}

// CopyBack gives the caller what a method has written to the [Scratch] of its argument. It
// writes nothing if the method did not, as other goroutines may then be reading dst.
func CopyBack[S ~[]T, T any](dst, scratch S) {
	if !sameBytes(dst, scratch) {
		copy(dst, scratch)
	}
}
