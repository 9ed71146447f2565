//go:build !purego

package asm

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Every Mac with an arm64 processor has LSE.
var hasLSE = cpu.ARM64.HasATOMICS || runtime.GOOS == "darwin"

func instructions() (cas, load string) {
	if hasLSE {
		return "CASPAL", "CASPAL"
	}
	return "LDAXP/STLXP", "LDAXP/STLXP"
}
