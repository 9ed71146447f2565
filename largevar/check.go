package largevar

import "github.com/atomkit/atomkit/internal/checking"

// This file is used only under the build tag atomkit_check; see docs/checking.md.

// checked returns an Update's fn with an extra run before it, on the same value. What the runs
// write is not compared, as a transaction's writes are not: fn may stamp the value with the time.
func checked[T any](call *checking.Call, fn func(*T) bool) func(*T) bool {
	return func(value *T) bool {
		loaded := *value
		return checking.Body(call, "largevar", func() bool { return fn(value) }, func() { *value = loaded })
	}
}
