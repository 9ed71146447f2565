//go:build atomkit_check

//atomkit:ignore These tests break the rules, to see the checks work.

package words_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite/words"
)

func TestCheckedABodyRunsTwiceAndCountsOnce(t *testing.T) {
	for _, size := range []int{1, 20, 2000} { // A log that is searched, one with an index, and one that is given back.
		counts, runs := make([]int, size), 0
		do(func(tx *words.Tx) {
			runs++
			for i := range counts {
				add(tx, &counts[i], 1)
			}
		})
		assert.NoError(t, words.Settle(t.Context()))
		assert.Equal(t, 2, runs)
		assert.Equal(t, slices.Repeat([]int{1}, size), counts)
	}
}

func TestCheckedAResultThatKeepsChangingPanics(t *testing.T) {
	runs := 0
	testkit.Misuse(t, "words: runs of a function on one state keep giving different results", func() {
		_ = words.Atomically(func(*words.Tx) error { runs++; return fmt.Errorf("run %d", runs) })
	})
}

func TestCheckedContentionAndRetryPass(t *testing.T) {
	const goroutines, n = 4, 200
	turn, count := new(int), new(int)
	testkit.Parallel(goroutines, func(id int) {
		for range n {
			do(func(tx *words.Tx) { tx.Await(words.Load(tx, turn)%goroutines == id); add(tx, turn, 1) })
			do(func(tx *words.Tx) { add(tx, count, 1); runtime.Gosched() })
			assert.Error(t, words.Atomically(func(tx *words.Tx) error { runtime.Gosched(); return testkit.NewFresh(words.Load(tx, count)).Err }))
		}
	})
	assert.Equal(t, []int{goroutines * n, goroutines * n}, []int{get(turn), get(count)})
}

func TestCheckedATransactionInsideABodyPanicsAtOnce(t *testing.T) {
	x := new(int)
	testkit.Misuse(t, "words: a transaction was started inside a body", func() {
		do(func(*words.Tx) { do(func(tx *words.Tx) { add(tx, x, 1) }) })
	})
	assert.Zero(t, get(x))
}
