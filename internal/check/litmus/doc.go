// Package litmus holds tests of memory ordering. They can fail only on hardware
// that reorders, such as a real arm64 processor: an emulator inherits the order of
// its host. On x86, only store buffering can show.
//
// It also tests that values survive when the compiler or append moves them in memory.
package litmus
