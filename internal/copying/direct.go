//go:build (amd64 || arm64) && !purego && !race && !atomkit_sched

package copying

import "unsafe" // For the kernel, which takes untyped memory, and for whole.

// Plain Go moves are safe here for three reasons. The compiler and the runtime
// never split a pointer word, since the collector reads memory concurrently.
// The write barrier shades both the old and the new pointer, so one that is
// read while it is overwritten stays alive. And the compiler moves no access
// across an atomic one, which leaves only the CPU to restrain.

// Load returns a copy of shared src. A small T stays in registers.
func (Copier[T]) Load(src *T) T {
	v := *src
	afterLoads()
	return v
}

// Store copies v to shared dst.
func (Copier[T]) Store(dst *T, v T) {
	beforeStores()
	*dst = v
}

// LoadTo is Load for a T that may be large: it copies once.
func (Copier[T]) LoadTo(dst, src *T) {
	*whole(dst) = *whole(src)
	afterLoads()
}

// StoreFrom is Store for a T that may be large.
func (Copier[T]) StoreFrom(dst, src *T) {
	beforeStores()
	*whole(dst) = *whole(src)
}

// whole lets the compiler copy an array inline. Between bare arrays it fears a
// partial overlap, and calls memmove.
func whole[T any](p *T) *struct{ v T } { return (*struct{ v T })(unsafe.Pointer(p)) }

// Move copies from shared src to shared dst.
func (Copier[T]) Move(dst, src *Box[T]) {
	beforeStores()
	*dst = *src
	afterLoads()
}

// CopyScalars overwrites block dst with block src, of a kind without pointers. It is apart
// from CopyPointers so that both inline.
func (k *Kind) CopyScalars(dst, src Block) { copyWords(dst.p, src.p, k.words) }

// CopyPointers is CopyScalars for a kind with pointers.
func (k *Kind) CopyPointers(dst, src Block) {
	beforeStores()
	k.move(dst.p, src.p)
	afterLoads()
}

// Clear zeroes a block, which must be of a kind with pointers.
func (k *Kind) Clear(b Block) {
	beforeStores()
	k.clear(b.p)
}

// Store writes a Block that lies in shared memory.
func (b *Block) Store(v Block) {
	beforeStores()
	*b = v
}

// CopyBlocks overwrites shared dst with shared src, which is as long.
func CopyBlocks(dst, src []Block) {
	beforeStores()
	copy(dst, src)
	afterLoads()
}

// LoadBlocks is CopyBlocks to private dst.
func LoadBlocks(dst, src []Block) {
	copy(dst, src)
	afterLoads()
}

// Load overwrites private s with shared src, of which the given number of bytes are in use.
func (s *Scalars) Load(src *Scalars, _ int) {
	*s = *src
	afterLoads()
}

// Store overwrites shared s with private src, likewise.
func (s *Scalars) Store(src *Scalars, _ int) {
	beforeStores()
	*s = *src
}

// copyWords is the kernel: it copies n > 0 scalar words, with both barriers.
//
//go:noescape
func copyWords(dst, src unsafe.Pointer, n uintptr)
