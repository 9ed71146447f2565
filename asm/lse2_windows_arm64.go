//go:build !purego

package asm

import "golang.org/x/sys/windows"

func detectLSE2() bool { return windows.IsProcessorFeaturePresent(windows.PF_ARM_LSE2_AVAILABLE) }
