//go:build purego

package testkit

// HashByReflection says that Go's hash/maphash works by reflection, as it does under the build
// tag purego. It then allocates, and panics on a nil interface.
const HashByReflection = true
