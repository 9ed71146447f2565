// Package toolchain holds tests of what the compiler, the linker, go vet and the
// race detector make of the library. They run the go command and need a C compiler,
// so they are behind the build tag toolchain.
package toolchain
