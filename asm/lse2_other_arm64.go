//go:build !purego && !linux && !darwin && !windows

package asm

func detectLSE2() bool { return false }
