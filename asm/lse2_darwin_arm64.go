//go:build !purego

package asm

import "golang.org/x/sys/unix"

func detectLSE2() bool {
	present, err := unix.SysctlUint32("hw.optional.arm.FEAT_LSE2")
	return err == nil && present != 0
}
