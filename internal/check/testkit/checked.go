package testkit

import (
	"fmt"
	"math"
	"testing"

	"github.com/atomkit/atomkit/internal/checking"
)

// SkipIfChecked skips a test that counts runs or allocations, which the build tag atomkit_check adds to.
func SkipIfChecked(t *testing.T) {
	t.Helper()
	if checking.Enabled {
		t.Skip("atomkit_check runs functions an extra time, and allocates")
	}
}

// Deep calls fn under so many more stack frames.
func Deep(frames int, fn func()) {
	if frames == 0 {
		fn()
	} else {
		Deep(frames-1, fn)
	}
}

// Fresh is a result that no two runs of a correct function make equal, by == or by reflect.DeepEqual.
type Fresh struct {
	N       *int
	NaN     float64
	Func    func() int
	Err     error
	Channel chan int
	Keys    map[*int]float64
}

// NewFresh returns the Fresh of n.
func NewFresh(n int) Fresh {
	return Fresh{&n, math.NaN(), func() int { return n }, fmt.Errorf("%d at %p", n, &n), make(chan int), map[*int]float64{&n: math.NaN()}}
}
