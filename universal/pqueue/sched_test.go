//go:build atomkit_sched

package pqueue_test

import (
	"cmp"
	"fmt"
	"math/bits"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/pqueue"
)

// The model is a set of bits, and each item a bit; 0 is no item.
type op = history.Op[*pqueue.Queue[uint], uint]

const capacity = 4

func push(item uint) op {
	return history.Exact(fmt.Sprint("Push ", item), func(q *pqueue.Queue[uint]) bool { return q.Push(item) }, func(set *uint) bool {
		if bits.OnesCount(*set) == capacity {
			return false
		}
		*set |= item
		return true
	})
}

var (
	peek = history.Exact("Peek", func(q *pqueue.Queue[uint]) uint { item, _ := q.Peek(); return item },
		func(set *uint) uint { return *set & -*set })
	pop = history.Exact("Pop", func(q *pqueue.Queue[uint]) uint { item, _ := q.Pop(); return item }, func(set *uint) uint {
		least := *set & -*set
		*set -= least
		return least
	})
	length = history.Exact("Len", (*pqueue.Queue[uint]).Len, func(set *uint) int { return bits.OnesCount(*set) })
)

func TestSchedulesAreLinearizable(t *testing.T) {
	for name, threads := range map[string][][]op{
		"two":   {{push(1), pop}, {push(8), peek}},
		"three": {{push(1), length}, {pop, push(2)}, {push(8), pop}},
	} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, history.Program[*pqueue.Queue[uint], uint]{
				New: func(r *sched.Run) *pqueue.Queue[uint] {
					r.Patience = 1
					return testkit.Must(pqueue.New(capacity, len(threads), cmp.Compare[uint]))
				},
				Before:  []op{push(16), push(4), push(32)},
				Threads: threads,
				After:   []op{pop, pop, pop, pop, length},
			}.Scenario(), sched.Exhaustive(4-len(threads)), sched.PCT(5000, 8), sched.Freeze(2))
		})
	}
}

// Nothing here fills the model.
func TestSchedulesOfAGrowingQueue(t *testing.T) {
	sched.Explore(t, history.Program[*pqueue.Queue[uint], uint]{
		New: func(r *sched.Run) *pqueue.Queue[uint] {
			r.Patience = 1
			return pqueue.NewGrowing(cmp.Compare[uint])
		},
		Before:  []op{push(4)},
		Threads: [][]op{{push(1), length}, {pop, push(2)}, {peek, pop}},
		After:   []op{pop, pop, length},
	}.Scenario(), sched.PCT(1000, 8), sched.Freeze(1))
}
