//go:build !amd64 || purego

package asm

const vectorAccess = false

func storeVector(*Uint64Pair, uint64, uint64) { panic("asm: no vector store on this platform") }
