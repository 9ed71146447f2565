//go:build !purego

package asm

import (
	"runtime/debug"
	"testing"
	"unsafe" // Only a mapped page can be made read-only.

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// LDP is on every arm64, and only its atomicity needs LSE2. So one goroutine may force the path.
// That cannot show that the load is atomic, or ordered.
func TestALoadWithLSE2OnlyReads(t *testing.T) {
	defer func(was bool) { hasLSE2 = was }(hasLSE2)
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	page, err := unix.Mmap(-1, 0, unix.Getpagesize(), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(t, err)
	defer func() { assert.NoError(t, unix.Munmap(page)) }()
	load := func(p *Uint64Pair) [2]uint64 { v1, v2 := p.Load(); return [2]uint64{v1, v2} }

	hasLSE2 = true
	assert.Equal(t, "LDP", Features().PairLoad)
	pairs := (*[3]Uint64Pair)(unsafe.Pointer(&page[0])) // Neighbours differ in alignment.
	assert.Zero(t, load(&pairs[0]), "its first use")
	pairs[0].Store(1, 1<<63)
	copy(pairs[1:], pairs[:1])
	assert.Equal(t, [2]uint64{1, 1 << 63}, load(&pairs[1]), "a copy")
	require.True(t, pairs[1].CompareAndSwap(1, 1<<63, 2, 3))

	require.NoError(t, unix.Mprotect(page, unix.PROT_READ))
	assert.Equal(t, [][2]uint64{{1, 1 << 63}, {2, 3}}, [][2]uint64{load(&pairs[0]), load(&pairs[1])})
	hasLSE2 = false
	if !hasLSE { // A CASPAL that fails need not fault, but the exclusive store must.
		assert.Panics(t, func() { load(&pairs[0]) }, "the other load writes")
	}
}

func TestLSE2IsReadFromTheAuxiliaryVector(t *testing.T) {
	const hwcap, hwcap2 = 16, 26
	assert.True(t, reportsLSE2([][2]uintptr{{hwcap2, 0}, {hwcap, 0x0200_0000}}))
	assert.False(t, reportsLSE2([][2]uintptr{{hwcap2, 0xffff_ffff}, {hwcap, 0xfdff_ffff}}))
	assert.False(t, reportsLSE2(nil))
}
