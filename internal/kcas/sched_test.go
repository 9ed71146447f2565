//go:build atomkit_sched

package kcas

import (
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
)

// A node that is not settled keeps its Op alive, and so the old values of all its locations.
func TestSchedulesLeaveNoOpBehind(t *testing.T) {
	swap := func(op *Op, l *Loc) { op.Swap(l, nil, new(Node)) }
	for name, threads := range map[string]func(a, b, c *Loc) []func(*Op){
		"a reader helps": func(a, b, _ *Loc) []func(*Op) {
			return []func(*Op){func(op *Op) { swap(op, a); op.Hold(b, nil) }, func(*Op) { a.Current() }}
		},
		"a writer helps": func(a, b, c *Loc) []func(*Op) {
			return []func(*Op){func(op *Op) { swap(op, a); swap(op, b); op.Compare(c, new(Node)) }, func(op *Op) { swap(op, a) }}
		},
	} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, func(r *sched.Run) func() error {
				var locs [3]Loc
				for _, build := range threads(&locs[0], &locs[1], &locs[2]) {
					r.Go(func() {
						op := New(3, 0)
						build(op)
						op.Run(nil)
					})
				}
				return func() error {
					for i := range locs {
						if n := locs[i].Load(); n != nil && !n.Settled() {
							return fmt.Errorf("location %d still holds an Op", i)
						}
					}
					return nil
				}
			}, sched.Exhaustive(3))
		})
	}
}

// After each step of the reader, one Op fails and the next takes the location.
func TestSchedulesOfOpsThatFailStarveNoReader(t *testing.T) {
	var l *Loc
	sched.Explore(t, func(r *sched.Run) func() error {
		var other Loc
		l = new(Loc)
		r.Go(func() { l.Current() })
		r.Go(func() {
			for !r.Done(0) {
				op := New(2, 0)
				op.Swap(l, nil, new(Node))
				op.Compare(&other, new(Node))
				op.Run(nil)
			}
		})
		return func() error { return nil }
	}, sched.Script(func(r *sched.Run) {
		for r.Enabled(0) {
			for before := l.Load(); r.Enabled(1) && (l.Load() == nil || l.Load() == before); {
				r.Advance(1, sched.After(1))
			}
			r.Advance(0, sched.After(1))
		}
	}))
}
