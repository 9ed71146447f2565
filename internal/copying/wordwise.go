//go:build !(amd64 || arm64) || purego || race || atomkit_sched

package copying

import (
	"sync/atomic"
	"unsafe" // A value is taken apart into words, as its pointer map directs.

	"github.com/atomkit/atomkit/internal/shared"
)

// Load returns a copy of shared src.
func (c Copier[T]) Load(src *T) (v T) {
	c.LoadTo(&v, src)
	return v
}

// Store copies v to shared dst.
func (c Copier[T]) Store(dst *T, v T) { c.StoreFrom(dst, &v) }

// LoadTo copies from shared src to private dst.
func (c Copier[T]) LoadTo(dst, src *T) {
	to, from, size := unsafe.Pointer(dst), unsafe.Pointer(src), unsafe.Sizeof(*src)
	for at := uintptr(0); at < size; {
		word, skip := enclosing(unsafe.Add(from, at))
		step("read", word)
		if c.shape.isPointer(at / WordSize) {
			*(*unsafe.Pointer)(unsafe.Add(to, at)) = atomic.LoadPointer((*unsafe.Pointer)(word))
			at += WordSize
			continue
		}
		w := atomic.LoadUintptr((*uintptr)(word))
		at += uintptr(copy(bytesOf(to, size)[at:], bytesOf(unsafe.Pointer(&w), WordSize)[skip:]))
	}
}

// StoreFrom copies from private src to shared dst.
func (c Copier[T]) StoreFrom(dst, src *T) {
	to, from, size := unsafe.Pointer(dst), unsafe.Pointer(src), unsafe.Sizeof(*src)
	for at := uintptr(0); at < size; {
		word, skip := enclosing(unsafe.Add(to, at))
		step("write", word)
		if c.shape.isPointer(at / WordSize) {
			atomic.StorePointer((*unsafe.Pointer)(word), *(*unsafe.Pointer)(unsafe.Add(from, at)))
			at += WordSize
			continue
		}
		// The word may hold neighbours too. Nobody else writes them meanwhile.
		w := atomic.LoadUintptr((*uintptr)(word))
		at += uintptr(copy(bytesOf(unsafe.Pointer(&w), WordSize)[skip:], bytesOf(from, size)[at:]))
		atomic.StoreUintptr((*uintptr)(word), w)
	}
}

// Move copies from shared src to shared dst.
func (c Copier[T]) Move(dst, src *Box[T]) {
	moveWords(c.shape, unsafe.Pointer(dst), unsafe.Pointer(src), unsafe.Sizeof(*src)/WordSize)
}

// CopyScalars overwrites block dst with block src, of a kind without pointers.
func (k *Kind) CopyScalars(dst, src Block) { moveWords(nil, dst.p, src.p, k.words) }

// CopyPointers is CopyScalars for a kind with pointers.
func (k *Kind) CopyPointers(dst, src Block) { moveWords(k.shape, dst.p, src.p, k.words) }

// Clear zeroes a block, which must be of a kind with pointers.
func (k *Kind) Clear(b Block) {
	for i := range k.words {
		word := unsafe.Add(b.p, i*WordSize)
		if step("write", word); k.shape.isPointer(i) {
			atomic.StorePointer((*unsafe.Pointer)(word), nil)
		} else {
			atomic.StoreUintptr((*uintptr)(word), 0)
		}
	}
}

// Store writes a Block that lies in shared memory.
func (b *Block) Store(v Block) {
	step("write", unsafe.Pointer(b))
	atomic.StorePointer(&b.p, v.p)
}

// CopyBlocks overwrites shared dst with shared src, which is as long.
func CopyBlocks(dst, src []Block) {
	for i := range dst {
		dst[i].Store(src[i].Load())
	}
}

// LoadBlocks is CopyBlocks to private dst.
func LoadBlocks(dst, src []Block) {
	for i := range dst {
		dst[i] = src[i].Load()
	}
}

// Load overwrites private s with shared src, of which the given number of bytes are in use.
func (s *Scalars) Load(src *Scalars, used int) {
	for i := range (uintptr(used) + WordSize - 1) / WordSize {
		step("read", unsafe.Pointer(&src.words[i]))
		s.words[i] = atomic.LoadUintptr(&src.words[i])
	}
}

// Store overwrites shared s with private src, likewise.
func (s *Scalars) Store(src *Scalars, used int) {
	for i := range (uintptr(used) + WordSize - 1) / WordSize {
		step("write", unsafe.Pointer(&s.words[i]))
		atomic.StoreUintptr(&s.words[i], src.words[i])
	}
}

// Fence has nothing to do: every access here is sequentially consistent.
func Fence() {}

func moveWords(s *shape, dst, src unsafe.Pointer, n uintptr) {
	for i := range n {
		to, from := unsafe.Add(dst, i*WordSize), unsafe.Add(src, i*WordSize)
		step("read", from)
		if s.isPointer(i) {
			p := atomic.LoadPointer((*unsafe.Pointer)(from))
			step("write", to)
			atomic.StorePointer((*unsafe.Pointer)(to), p)
		} else {
			w := atomic.LoadUintptr((*uintptr)(from))
			step("write", to)
			atomic.StoreUintptr((*uintptr)(to), w)
		}
	}
}

// enclosing returns the aligned word that holds the byte at p, and p's offset in it.
func enclosing(p unsafe.Pointer) (word unsafe.Pointer, skip uintptr) {
	skip = uintptr(p) % WordSize
	return unsafe.Add(p, -int(skip)), skip
}

func bytesOf(p unsafe.Pointer, n uintptr) []byte { return unsafe.Slice((*byte)(p), n) }

func step(op string, word unsafe.Pointer) {
	if shared.Scheduled {
		shared.Step(op, word)
	}
}
