//go:build !atomkit_check

package checking

// Enabled reports whether the build has the tag atomkit_check.
const Enabled = false

// A Field holds a T in a build with the tag, and takes no memory in any other. It must not be
// the last field of a struct, where Go would pad it.
type Field[T any] struct{}

// Get returns the value's address. Call it under "if Enabled".
func (*Field[T]) Get() *T { return nil }
