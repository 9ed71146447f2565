//go:build !(amd64 || arm64) || purego

package asm

func instructions() (cas, load string) { return stripedLocks, stripedLocks }

func loadPair(p *Uint64Pair) (v1, v2 uint64) { return loadLocked(p) }

func casPair(p *Uint64Pair, old1, old2, new1, new2 uint64) bool {
	return casLocked(p, old1, old2, new1, new2)
}

func exchangePair(p *Uint64Pair, old1, old2, new1, new2 uint64) (prev1, prev2 uint64) {
	return exchangeLocked(p, old1, old2, new1, new2)
}

func exchange64(addr *uint64, old, new uint64) uint64 { return exchangeLoop(addr, old, new) }

// pause is not inlined, or a loop of pauses would compile to nothing.
//
//go:noinline
func pause() {}
