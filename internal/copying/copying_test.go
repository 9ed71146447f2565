package copying

import (
	"reflect"
	"runtime"
	"testing"
	"unsafe" // As a field type.
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestPointerMaps(t *testing.T) {
	type nested struct {
		_ uintptr
		_ [2]struct {
			_ byte
			_ *int
		}
		_ [0]*int
		_ uintptr
	}
	for typ, want := range map[reflect.Type]string{
		reflect.TypeFor[[4]complex128]():  "",
		reflect.TypeFor[[0]*int]():        "",
		reflect.TypeFor[string]():         "p.",
		reflect.TypeFor[[]byte]():         "p..",
		reflect.TypeFor[error]():          "pp",
		reflect.TypeFor[map[int]int]():    "p",
		reflect.TypeFor[chan int]():       "p",
		reflect.TypeFor[func()]():         "p",
		reflect.TypeFor[unsafe.Pointer](): "p",
		reflect.TypeFor[nested]():         "..p.p.",
	} {
		got, s := "", shapeOf(typ)
		for i := uintptr(0); s != nil && i < typ.Size()/WordSize; i++ {
			got += map[bool]string{true: "p", false: "."}[s.isPointer(i)]
		}
		assert.Equal(t, want, got, typ)
	}
}

// adjacent returns a function that hands out four blocks of n elements, end to end.
func adjacent[T any](n int) func() Block {
	memory, i := make([]T, 4*n), -1
	return func() Block { i++; return BlockOf(&memory[i*n]) }
}

// The lengths take the kernel through each of its loops and tails.
func TestCopyMovesExactlyOneBlock(t *testing.T) {
	for n := 1; n <= 70; n++ {
		kind := For[uintptr]().Kind(n)
		next := adjacent[uintptr](n)
		src, before, dst, after := next(), next(), next(), next()
		for i := range n {
			*At[uintptr](src, i), *At[uintptr](before, i) = uintptr(i+1), 999
		}
		kind.CopyScalars(dst, src)
		for i := range n {
			require.Equal(t, [3]uintptr{999, uintptr(i + 1), 0},
				[3]uintptr{*At[uintptr](before, i), *At[uintptr](dst, i), *At[uintptr](after, i)}, "%d words", n)
		}
	}
}

func TestCopyMovesExactlyOneBlockOfPointers(t *testing.T) {
	for n := UsualWords - 1; n <= UsualWords+1; n++ {
		kind := For[*int]().Kind(n)
		next := adjacent[*int](n)
		src, beyond, dst, after := next(), next(), next(), next()
		for i := range n {
			*At[*int](src, i), *At[*int](beyond, i) = new(i), new(0)
		}
		kind.CopyPointers(dst, src)
		for i := range n {
			require.Same(t, *At[*int](src, i), *At[*int](dst, i), "%d words", n)
			require.Nil(t, *At[*int](after, i))
		}
		kind.Clear(src)
		for i := range n {
			require.Nil(t, *At[*int](src, i), "%d words", n)
			require.NotNil(t, *At[*int](beyond, i))
		}
	}
}

func TestElementsThatShareWordsStayApart(t *testing.T) {
	const n = 11
	c := For[[3]byte]()
	kind := c.Kind(n)
	b := kind.New()
	for _, i := range []int{5, 0, 10, 4, 6, 1, 9, 2, 8, 3, 7} {
		c.Store(At[[3]byte](b, i), [3]byte{byte(i), 0xff, byte(i)})
	}
	for i := range n {
		assert.Equal(t, [3]byte{byte(i), 0xff, byte(i)}, c.Load(At[[3]byte](b, i)))
	}
}

func TestBlocksKeepPointersAliveUntilCleared(t *testing.T) {
	type item struct {
		n int
		p *[64]byte
	}
	c := For[item]()
	kind := c.Kind(3)
	src, dst := kind.New(), kind.New()
	var pointers []weak.Pointer[[64]byte]
	for i := range 3 {
		c.Store(At[item](src, i), item{i, new([64]byte)})
		pointers = append(pointers, weak.Make(At[item](src, i).p))
	}
	kind.CopyPointers(dst, src)
	kind.Clear(src)
	assert.Equal(t, 3, testkit.Alive(pointers))
	kind.Clear(dst)
	assert.Zero(t, testkit.Alive(pointers))
	runtime.KeepAlive([]Block{src, dst})
}

func TestPlace(t *testing.T) {
	offset, end, ok := For[uint32]().Place(1)
	assert.Equal(t, []any{4, 8, true}, []any{offset, end, ok})
	_, _, ok = For[uint32]().Place(ScalarBytes - 3)
	assert.False(t, ok, "too large")
	_, _, ok = For[struct{}]().Place(ScalarBytes)
	assert.False(t, ok, "its address would be past the end")
	_, _, ok = For[*int]().Place(0)
	assert.False(t, ok, "a pointer")
}
