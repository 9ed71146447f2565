// Package prefetch asks the CPU for a cache line ahead of a write.
//
// An atomic instruction waits for its line, so a goroutine that walks through memory which another
// CPU wrote last pays that latency line by line. The hardware's prefetcher does not hide it,
// for it fetches lines to read.
package prefetch

import "github.com/atomkit/atomkit/internal/shared"

// ForWrite starts to fetch the line of word. It has no effect that a program can see.
func ForWrite(word *shared.Uint64) { forWrite(word) }
