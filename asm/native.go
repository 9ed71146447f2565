//go:build (amd64 || arm64) && !purego

package asm

// Each of these picks its instructions itself, so that the exported function
// is a single call and inlines.

//go:noescape
func loadPair(p *Uint64Pair) (v1, v2 uint64)

//go:noescape
func casPair(p *Uint64Pair, old1, old2, new1, new2 uint64) bool

//go:noescape
func exchangePair(p *Uint64Pair, old1, old2, new1, new2 uint64) (prev1, prev2 uint64)

//go:noescape
func exchange64(addr *uint64, old, new uint64) (prev uint64)

func pause()
