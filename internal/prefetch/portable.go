//go:build !(amd64 || arm64) || purego

package prefetch

import "github.com/atomkit/atomkit/internal/shared"

func forWrite(*shared.Uint64) {}
