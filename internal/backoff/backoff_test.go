package backoff

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWaitIsBoundedAndYields(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var ran atomic.Bool
	go ran.Store(true)
	var b Backoff
	for range doublings + 10 {
		b.Wait()
	}
	assert.True(t, ran.Load())
	assert.EqualValues(t, doublings, b.losses)
}
