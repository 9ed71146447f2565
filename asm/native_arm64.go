//go:build !purego

package asm

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Every Mac with an arm64 processor has LSE.
var hasLSE = cpu.ARM64.HasATOMICS || runtime.GOOS == "darwin"

// With FEAT_LSE2, an LDP of 16 aligned bytes is atomic. Package cpu does not report it.
var hasLSE2 = detectLSE2()

func instructions() (cas, load string) {
	cas = "LDAXP/STLXP"
	if hasLSE {
		cas = "CASPAL"
	}
	if hasLSE2 {
		return cas, "LDP"
	}
	return cas, cas
}
