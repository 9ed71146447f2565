//go:build (amd64 || arm64) && !purego

package prefetch

import "github.com/atomkit/atomkit/internal/shared"

//go:noescape
func forWrite(word *shared.Uint64)
