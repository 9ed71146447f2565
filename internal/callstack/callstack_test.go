package callstack

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

var a, b = new(int), new(int)

//go:noinline
func run(object *int, callback func()) {
	callback()
	runtime.KeepAlive(object)
}

func below(frames int, fn func()) {
	if frames == 0 {
		fn()
		return
	}
	below(frames-1, fn)
}

func TestInsideTellsObjectsApartAtAnyDepth(t *testing.T) {
	const name = "/callstack.run"
	assert.False(t, Inside(a, 0, name))
	for _, frames := range []int{0, 60, 300} {
		run(a, func() {
			below(frames, func() {
				assert.True(t, Inside(a, 0, "other", name))
				assert.False(t, Inside(a, 1, name))
				assert.False(t, Inside(b, 0, name))
				run(b, func() { assert.False(t, Inside(a, 1, name)) })
				run(a, func() { assert.True(t, Inside(a, 1, name)) })
			})
		})
	}
}
