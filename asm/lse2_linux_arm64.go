//go:build !purego

package asm

import "golang.org/x/sys/unix"

func detectLSE2() bool {
	vector, _ := unix.Auxv() // With an error it is empty, and loads stay correct.
	return reportsLSE2(vector)
}

// reportsLSE2 reads the kernel's auxiliary vector, where the feature is HWCAP_USCAT.
func reportsLSE2(vector [][2]uintptr) bool {
	const atHWCAP, hwcapUSCAT = 16, 1 << 25
	for _, entry := range vector {
		if entry[0] == atHWCAP {
			return entry[1]&hwcapUSCAT != 0
		}
	}
	return false
}
