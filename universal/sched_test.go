//go:build atomkit_sched

package universal_test

import (
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// A ledger is the object of every scenario: balances that sum to zero, in blocks
// of one word, and a count of moves in the root.
type ledger struct {
	run     *sched.Run
	object  *universal.Object[order, receipt]
	handles []*universal.Handle[order, receipt] // by thread, or nil to borrow slots
	moves   universal.Cell[int]
	balance universal.Array[int]
}

// An order names its operation, to expose a helper that mixes two calls up.
type order struct {
	name     string
	from, to int8
}

// A receipt has two words, so it can tear.
type receipt struct{ moves, balance int }

type ledgerState struct {
	moves   int
	balance [4]int
}

type ledgerOp = history.Op[*ledger, ledgerState]

// A setting is a construction and its configuration.
type setting struct {
	waitFree bool
	tries    int  // before a call announces itself
	deep     bool // the bank has an inner level
	handles  bool
}

func (s setting) String() string {
	name := "lock-free"
	if s.waitFree {
		name = fmt.Sprint("wait-free-", s.tries)
	}
	return name + map[bool]string{true: "-deep", false: "-flat"}[s.deep]
}

// maxDirty is T. M is 2T, so a commit helps one other call.
const maxDirty = 2

func (s setting) scenario(threads [][]ledgerOp) sched.Scenario {
	construct := universal.NewLockFree[order, receipt]
	if s.waitFree {
		construct = universal.NewWaitFree[order, receipt]
	}
	var layout universal.Layout
	moves := universal.NewCell[int](&layout)
	balance := universal.NewArray[int](&layout, map[bool]int{true: 4, false: 2}[s.deep])
	return history.Program[*ledger, ledgerState]{
		New: func(r *sched.Run) *ledger {
			r.Patience = s.tries
			l := &ledger{run: r, moves: moves, balance: balance, object: testkit.Must(construct(&layout,
				universal.Config{Procs: len(threads), BlockWords: 1, MaxDirty: maxDirty, CopyBlocks: 2 * maxDirty}))}
			for i := 0; s.handles && i < len(threads); i++ {
				l.handles = append(l.handles, testkit.Must(l.object.Attach()))
				l.handles[i].Do(func(*universal.Mem, order) receipt { return receipt{-1, -1} }, order{})
			}
			return l
		},
		Threads: threads,
		After:   []ledgerOp{move(0, 1), audit},
	}.Scenario()
}

// A way is how an operation is run.
type way int

const (
	byDo way = iota
	byView
	byRead
)

func (l *ledger) runner(w way, thread int) func(func(*universal.Mem, order) receipt, order) receipt {
	switch {
	case w == byRead:
		return func(op func(*universal.Mem, order) receipt, o order) (r receipt) {
			l.object.Read(func(m *universal.Mem) { r = op(m, o) })
			return r
		}
	case l.handles != nil && w == byView:
		return l.handles[thread].View
	case l.handles != nil:
		return l.handles[thread].Do
	case w == byView:
		return l.object.View
	default:
		return l.object.Do
	}
}

// call makes an op of body, which gets indexes that fit the array.
func call(
	name string, w way, from, to int8,
	body func(l *ledger, m *universal.Mem, from, to int) receipt, model func(s *ledgerState, from, to int) string,
) ledgerOp {
	name = fmt.Sprint(name, " ", from, to)
	return ledgerOp{Name: name, Call: func(l *ledger, thread int) (result string) {
		run := l.runner(w, thread)
		defer func() {
			if p := recover(); p != nil {
				result = fmt.Sprint(p)
			}
		}()
		return fmt.Sprint(run(func(m *universal.Mem, o order) receipt {
			if o != (order{name, from, to}) {
				l.run.Failf("%s ran with another argument", name)
			}
			return body(l, m, l.index(from), l.index(to))
		}, order{name, from, to}))
	}, Legal: func(s ledgerState, _ int, result string) (ledgerState, bool) {
		want := model(&s, int(from), int(to))
		return s, want == result
	}}
}

// index spreads accounts 0 and 1 to the two ends, under different inner blocks.
func (l *ledger) index(account int8) int { return int(account) * (l.balance.Len() - 1) }

func (l *ledger) move(m *universal.Mem, from, to int) receipt {
	n := l.moves.Get(m) + 1
	l.moves.Set(m, n)
	l.balance.Set(m, from, l.balance.Get(m, from)-n)
	l.balance.Set(m, to, l.balance.Get(m, to)+n)
	return l.audit(m, from, to)
}

// audit checks the invariant in every attempt, whether or not it will commit.
func (l *ledger) audit(m *universal.Mem, from, to int) receipt {
	r := receipt{l.moves.Get(m), l.balance.Get(m, to)}
	if other := l.balance.Get(m, from); other != -r.balance {
		l.run.Failf("an attempt saw balances %d and %d", other, r.balance)
	}
	return r
}

func move(from, to int8) ledgerOp {
	return call("move", byDo, from, to, (*ledger).move, func(s *ledgerState, from, to int) string {
		s.moves++
		s.balance[from] -= s.moves
		s.balance[to] += s.moves
		return fmt.Sprint(receipt{s.moves, s.balance[to]})
	})
}

func auditBy(name string, w way) ledgerOp {
	return call(name, w, 0, 1, (*ledger).audit, func(s *ledgerState, _, to int) string {
		return fmt.Sprint(receipt{s.moves, s.balance[to]})
	})
}

var (
	audit, view, read = auditBy("audit", byDo), auditBy("view", byView), auditBy("read", byRead)

	failedMove = call("panic", byDo, 0, 1, func(l *ledger, m *universal.Mem, from, to int) receipt {
		panic(l.move(m, from, to).moves)
	}, func(s *ledgerState, _, _ int) string { return fmt.Sprint(s.moves + 1) })
)

func TestSchedulesAreLinearizable(t *testing.T) {
	programs := map[string][][]ledgerOp{
		"moves":         {{move(0, 1), move(1, 0)}, {move(1, 0), move(0, 1)}},
		"view-panic":    {{view, failedMove}, {move(1, 0), move(1, 0)}},
		"three-threads": {{move(0, 1), audit}, {move(1, 0), failedMove}, {move(0, 1), move(0, 1)}},
	}
	for _, s := range []setting{
		{}, {deep: true},
		{waitFree: true, handles: true}, {waitFree: true, deep: true},
		{waitFree: true, tries: 1}, {waitFree: true, tries: 1, deep: true, handles: true},
	} {
		for name, threads := range programs {
			t.Run(s.String()+"/"+name, func(t *testing.T) {
				sched.Explore(t, s.scenario(threads), sched.Exhaustive(4-len(threads)), sched.PCT(5000, 8), sched.Freeze(3))
			})
		}
	}
}
