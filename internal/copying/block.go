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

// A Kind makes and copies blocks of one element type and one length.
type Kind struct {
	words uintptr
	shape *shape

	// These know the element type, which gives memory its pointer map and
	// copies their write barriers.
	alloc func(blocks int) unsafe.Pointer
	move  func(dst, src unsafe.Pointer) // nil without pointers
}

// Kind returns the kind of the blocks that hold n values of type T.
func (c Copier[T]) Kind(n int) Kind {
	size := uintptr(n) * unsafe.Sizeof(*(*T)(nil))
	words := max(1, (size+WordSize-1)/WordSize)
	if c.shape == nil {
		return Kind{words: words, alloc: func(blocks int) unsafe.Pointer {
			return unsafe.Pointer(&make([]uintptr, uintptr(blocks)*words)[0])
		}}
	}
	k := Kind{
		words: words,
		shape: c.shape,
		alloc: func(blocks int) unsafe.Pointer { return unsafe.Pointer(&make([]T, blocks*n)[0]) },
		move: func(dst, src unsafe.Pointer) {
			copy(unsafe.Slice((*T)(dst), n), unsafe.Slice((*T)(src), n))
		},
	}
	if words == UsualWords && c.shape.onlyPointers(words) {
		k.move = movePointers
	}
	return k
}

// UsualWords is the size of block that is quickest to copy if it holds only pointers.
const UsualWords = 32

// movePointers is compiled to inline moves, where copy goes through two calls.
func movePointers(dst, src unsafe.Pointer) {
	type block struct{ pointers [UsualWords]unsafe.Pointer }
	*(*block)(dst) = *(*block)(src)
}

// New returns a zeroed block.
func (k *Kind) New() Block { return Block{k.alloc(1)} }

// Batch returns a function that hands out n zeroed blocks, one at each call.
// They are cut from chunks, so that none is rounded up to a size class.
func (k *Kind) Batch(n int) (next func() Block) {
	const chunkBytes = 256 << 10
	size := k.words * WordSize
	var chunk unsafe.Pointer
	var left int
	return func() Block {
		if left == 0 {
			left = min(n, int(max(1, chunkBytes/size)))
			n -= left
			chunk = k.alloc(left)
		} else {
			chunk = unsafe.Add(chunk, size) // Only now: a pointer past the end is invalid.
		}
		left--
		return Block{chunk}
	}
}

// Scrub clears the pointers of a block that is given up. Its chunk may live on,
// and would keep what they point to alive.
func (k *Kind) Scrub(b Block) {
	for i := range k.words {
		if k.shape.isPointer(i) {
			atomic.StorePointer((*unsafe.Pointer)(unsafe.Add(b.p, i*WordSize)), nil)
		}
	}
}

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
