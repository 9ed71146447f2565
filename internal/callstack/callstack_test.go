package callstack

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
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

func TestTheSearchesForWaitFreePathsAreBounded(t *testing.T) {
	const name = "/callstack.run"
	run(a, func() {
		for frames, want := range map[int]int{200: 1, 300: 0} {
			below(frames, func() {
				assert.Equal(t, want, Calls(name))
				assert.Equal(t, []bool{want == 1, false}, []bool{MayBeInside(a, 0, name), MayBeInside(b, 0, name)})
			})
		}
	})
}

func TestADeferredFunctionIsNotInsideTheCallThatIsBeingLeft(t *testing.T) {
	const name = "/callstack.run"
	for _, leave := range []func(){func() { panic("boom") }, runtime.Goexit} {
		for _, frames := range []int{0, 300} {
			testkit.Parallel(1, func(int) {
				defer func() { _ = recover() }()
				defer below(frames, func() {
					assert.Zero(t, Calls(name))
					run(b, func() { assert.False(t, Inside(a, 0, name)) })
					run(a, func() { assert.True(t, Inside(a, 0, name)) })
				})
				run(a, func() { below(frames, leave) })
			})
			testkit.Parallel(1, func(int) { // Here a traceback leaves out the panic, and shows the call.
				defer func() { _ = recover() }()
				defer below(frames, func() { run(b, func() { assert.False(t, Inside(a, 0, name)) }) })
				run(a, leave)
			})
		}
	}
}

func inlined() bool { return Inside(a, 0, "/callstack.run") }

func TestASearchThatFindsNoCallDoesNotAllocate(t *testing.T) {
	assert.Zero(t, testing.AllocsPerRun(10, func() { inlined() }))
}
