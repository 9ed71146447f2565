package copying

import (
	"sync/atomic"
	"unsafe" // Blocks of different element types hang in one tree.

	"github.com/atomkit/atomkit/internal/shared"
)

// A Block points to an array in shared memory. Its element type and its length
// are those of the [Kind] that made it; whoever holds a Block must know which.
type Block struct{ p unsafe.Pointer }

// At returns element i of b, which must be a block of T longer than i.
func At[T any](b Block, i int) *T {
	return (*T)(unsafe.Add(b.p, uintptr(i)*unsafe.Sizeof(*(*T)(nil))))
}

// Unchecked returns &blocks[i], which the caller must know to be in range.
func Unchecked(blocks []Block, i int) *Block {
	return (*Block)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(blocks)), uintptr(i)*WordSize))
}

// BlockOf returns the block whose one element is *p.
func BlockOf[T any](p *T) Block { return Block{unsafe.Pointer(p)} }

// Only undoes BlockOf. Unlike At, whose result the compiler takes for non-nil, it
// turns the zero Block into nil.
func Only[T any](b Block) *T { return (*T)(b.p) }

// Load reads a Block that lies in shared memory.
func (b *Block) Load() Block {
	if shared.Scheduled {
		shared.Step("load", b)
	}
	return Block{atomic.LoadPointer(&b.p)}
}

// IsNil reports whether b is the zero Block.
func (b Block) IsNil() bool { return b.p == nil }

// Address is [shared.Address] of the block.
func (b Block) Address() uintptr { return shared.Address((*byte)(b.p)) }

// CompareAndSwap sets a Block that lies in shared memory to new, if it is old.
func (b *Block) CompareAndSwap(old, new Block) {
	if shared.Scheduled {
		shared.Step("cas", b)
	}
	atomic.CompareAndSwapPointer(&b.p, old.p, new.p)
}

// A Kind makes, copies and clears blocks of one element type and one length.
type Kind struct {
	words uintptr
	shape *shape

	// These know the element type, which gives memory its pointer map and
	// writes their barriers. Without pointers there is only alloc.
	alloc func() unsafe.Pointer
	move  func(dst, src unsafe.Pointer)
	clear func(unsafe.Pointer)
}

// Kind returns the kind of the blocks that hold n values of type T.
func (c Copier[T]) Kind(n int) Kind {
	size := uintptr(n) * unsafe.Sizeof(*(*T)(nil))
	words := max(1, (size+WordSize-1)/WordSize)
	if c.shape == nil {
		return Kind{words: words, alloc: func() unsafe.Pointer { return unsafe.Pointer(&make([]uintptr, words)[0]) }}
	}
	k := Kind{
		words: words,
		shape: c.shape,
		alloc: func() unsafe.Pointer { return unsafe.Pointer(&make([]T, n)[0]) },
		move: func(dst, src unsafe.Pointer) {
			copy(unsafe.Slice((*T)(dst), n), unsafe.Slice((*T)(src), n))
		},
		clear: func(p unsafe.Pointer) { clear(unsafe.Slice((*T)(p), n)) },
	}
	if words == UsualWords && c.shape.onlyPointers(words) {
		k.alloc, k.move, k.clear = newPointers, movePointers, clearPointers
	}
	return k
}

// UsualWords is the size of block that is quickest to copy if it holds only pointers.
const UsualWords = 32

// A pointerBlock is moved and cleared inline, where a slice goes through two calls. The
// compiler does a quarter without a loop.
type (
	pointerBlock struct{ a, b, c, d quarter }
	quarter      struct {
		pointers [UsualWords / 4]unsafe.Pointer
	}
)

func newPointers() unsafe.Pointer { return unsafe.Pointer(new(pointerBlock)) }

func movePointers(dst, src unsafe.Pointer) {
	to, from := (*pointerBlock)(dst), (*pointerBlock)(src)
	to.a = from.a
	to.b = from.b
	to.c = from.c
	to.d = from.d
}

func clearPointers(p unsafe.Pointer) { *(*pointerBlock)(p) = pointerBlock{} }

// Without returns k for blocks whose last so many words stay zero, and need not be copied.
func (k Kind) Without(words int) Kind {
	k.words -= uintptr(words)
	return k
}

// New returns a zeroed block. Each is an allocation of its own, so the collector can take it alone.
func (k *Kind) New() Block { return Block{k.alloc()} }

// HasPointers reports whether a block can keep other memory alive.
func (k *Kind) HasPointers() bool { return k.shape != nil }

// Scalars is a little memory for values of any types without pointers.
type Scalars struct {
	words [ScalarBytes / WordSize]uintptr
}

// ScalarBytes is the size of Scalars.
const ScalarBytes = 64

// Place returns the first offset in Scalars, from used on, that is aligned for a
// T, and the end of a T there. It fails if T holds pointers or does not fit.
func (c Copier[T]) Place(used int) (offset, end int, ok bool) {
	align, size := unsafe.Alignof(*(*T)(nil)), unsafe.Sizeof(*(*T)(nil))
	at := (uintptr(used) + align - 1) &^ (align - 1)
	return int(at), int(at + size), c.shape == nil && at+max(size, 1) <= ScalarBytes
}

// In returns the T at an offset that Place gave.
func In[T any](s *Scalars, offset int) *T { return (*T)(unsafe.Add(unsafe.Pointer(s), offset)) }
