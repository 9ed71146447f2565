package checking

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyTheSameGoroutineAndObjectAreRefused(t *testing.T) {
	a, b := new(int), new(int)
	outer := Enter("misuse", a)
	assert.PanicsWithValue(t, "again", func() { Enter("again", a) })
	assert.PanicsWithValue(t, "again", func() { Refuse("again", b, a) })
	Enter("misuse", b).Leave()
	Refuse("misuse", b)
	for range 2 * len(calls.buckets) { // Some share its bucket.
		done := make(chan bool)
		go func() { done <- assert.NotPanics(t, func() { Enter("misuse", a).Leave() }) }()
		<-done
	}
	outer.Leave()
	Refuse("misuse", a)
	assert.Zero(t, calls.count.Load())
}
