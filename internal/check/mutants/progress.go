package main

const adversary = "AnAdversaryStarveNobody"

// These undo what keeps transactions from starving, from waiting in vain, and from holding memory.
func init() {
	mutants = append(mutants, []mutant{{
		name:  "Transactions, starvation: a read is tried again without end",
		edits: []edit{{readGo, "l.again < MostAgain", "true"}},
		pkg:   "stmlite", tests: adversary + "/Locking/get",
	}, {
		name:  "Transactions, starvation: a lock is never reserved",
		edits: []edit{{contentionGo, "t.engine.reserved.Store(c)", ""}},
		pkg:   "stmlite", tests: adversary + "/Locking/irrevocable",
	}, {
		name:  "Transactions, starvation: a write takes a free lock that is reserved",
		edits: []edit{{"stmlite/internal/locking/locks.go", " && t.engine.reserved.Load() != c", ""}},
		pkg:   "stmlite", tests: adversary + "/Locking/irrevocable",
	}, {
		name:  "Transactions, starvation: a wait for a higher rank is no failure",
		edits: []edit{{contentionGo, "\tt.Failures++\n", ""}},
		pkg:   "stmlite", tests: adversary + "/Locking/add",
	}, {
		name:  "Transactions, starvation: irrevocable transactions keep a starving one out",
		edits: []edit{{contentionGo, "t.Escalations = displaced", ""}},
		pkg:   "stmlite", tests: adversary + "/Locking",
	}, {
		name:  "Transactions, starvation: a claim lapses between attempts",
		edits: []edit{{lockfreeGo, "if !t.lost {", "if true {"}},
		pkg:   "stmlite", tests: adversary + "/LockFree",
	}, {
		name:  "Transactions, starvation: a monitor is never full",
		edits: []edit{{monitorGo, "m.state.Or(full)", ""}},
		pkg:   "stmlite", tests: adversary + "/LowContention",
	}, {
		name:  "Transactions, starvation: every starving transaction queues with the irrevocable ones",
		edits: []edit{{contentionGo, "= senior, t.engine", "= displaced, t.engine"}, {contentionGo, "\t\treturn core.OK\n\t}\n\tv :=", "\t}\n\tv :="}},
		pkg:   "stmlite", tests: "PassesAnIrrevocable",
	}, {
		name:  "Transactions, monitor: the last to leave opens it in two steps",
		edits: []edit{{monitorGo, "after = next(s) //", "if m.state.CompareAndSwap(s, next(s)|shut|busy) {\nm.state.Add(-shut - busy)\nreturn\n}\ncontinue //"}},
		pkg:   "stmlite", tests: "AReaderFrozen/LowContention",
	}, {
		name:  "Transactions, monitor: a later writer of a generation clears the map",
		edits: []edit{{highGo, "if t.visit.First {", "if true {"}},
		pkg:   "stmlite", tests: opaque + "/HighContention",
	}, {
		name:  "Transactions, sleepers: a commit takes the watches before it notifies",
		edits: []edit{{sleepersGo, "top, others := ws.top.Load(), false", "top, others := ws.top.Swap(nil), false"}},
		pkg:   "stmlite", tests: "SleepersWithAGoroutineFrozen",
	}, {
		name:  "Transactions, sleepers: watches that are over are never swept",
		edits: []edit{{sleepersGo, "if balance < 0 {", "if false {"}},
		pkg:   "stmlite/internal/core", tests: "Watches",
	}, {
		name:  "Transactions, log: repeated reads stay",
		edits: []edit{{"stmlite/internal/core/log.go", ">= repeatable {", "< 0 {"}},
		pkg:   "stmlite", tests: "ALogGrows",
	}, {
		name:  "Transactions, log: a read that is no repeat is dropped",
		edits: []edit{{"stmlite/internal/core/log.go", "l.Reads = reads[:kept]", "l.Reads = reads[1:kept]"}},
		pkg:   "stmlite", tests: "AReadCounts",
	}, {
		name:  "Transactions, log: the writes of inner scopes are not merged",
		edits: []edit{{"stmlite/internal/core/scopes.go", "\t\tl.merge()\n", ""}},
		pkg:   "stmlite", tests: "ALogGrows",
	}, {
		name:  "Transactions, log: a merge takes an undo log's later value",
		edits: []edit{{"stmlite/internal/core/scopes.go", "!l.InPlace {", "true {"}},
		pkg:   "stmlite", tests: "WereMerged/LowContention",
	}, {
		name:  "Transactions, log: a merge reaches into an outer scope",
		edits: []edit{{"stmlite/internal/core/scopes.go", "if first < l.floor {", "if first < 0 {"}},
		pkg:   "stmlite", tests: "WereMerged",
	}, {
		name:  "Transactions, log: an idle log holds on to large buffers",
		edits: []edit{{"stmlite/internal/core/buffers.go", "*s.inUse, s.inUse = shelved{l.buffers, l.Reads}, nil", "*s.inUse = shelved{l.buffers, l.Reads}"}},
		pkg:   "stmlite", tests: "AnIdleEngine",
	}, {
		name:  "Transactions, nesting: a wait's own attempt counts",
		edits: []edit{{nestedGo, "a.Domain.nested(1)", "a.Domain.nested(0)"}},
		pkg:   "stmlite", tests: "SleepsOnFakeTime",
	}, {
		name:  "Transactions, nesting: each Retry is timed anew",
		edits: []edit{{nestedGo, "if !v.begun {", "if true {"}},
		pkg:   "stmlite", tests: "HoweverOften",
	}, {
		name:  "Transactions, nesting: an engine is never idle once a body has had no pooled Tx",
		edits: []edit{{"stmlite/run.go", "tx.engine.unpooled.Add(-1)", ""}},
		pkg:   "stmlite", tests: "SetsNoTimer",
	}, {
		name:  "Transactions, nesting: an engine is idle beside a body that has no pooled Tx",
		edits: []edit{{"stmlite/run.go", "e.unpooled.Load() == 0 && ", ""}},
		pkg:   "stmlite", tests: "HasNoPooledTxPanics",
	}, {
		name:  "Transactions, nesting: an engine is idle beside a body that has a pooled Tx",
		edits: []edit{{"stmlite/run.go", " && !e.txs.AnyInUse()", ""}},
		pkg:   "stmlite", tests: "ARetryInsideABodyPanics",
	}, {
		name:  "Transactions, queue: a blocking call overtakes one that is overdue",
		edits: []edit{{"stmlite/collections/turns.go", "!line.Overdue()", "true"}},
		pkg:   "stmlite/collections", tests: "NotOvertaken",
	}, {
		name:  "Transactions, kcas: a late helper leaves a failed Op in a location",
		edits: []edit{{kcasGo, "other.withdraw() // This helper", "// This helper"}},
		pkg:   "internal/kcas", tests: "LeaveNoOp",
	}, {
		name:  "Transactions, a stream: a reader looks again after an Op has failed",
		edits: []edit{{kcasGo, "return op.entries[slices.IndexFunc(op.entries, func(e entry) bool { return e.loc == l })].old", "return l.Current()"}},
		pkg:   "internal/kcas", tests: "StarveNoReader",
	}, {
		name:  "Transactions, a stream: a commit waits for all claims above the first",
		edits: []edit{{"stmlite/internal/core/claim.go", "last, before = c, served-waited", "before = served - waited"}},
		pkg:   "stmlite/internal/core", tests: "StarveNoCommit",
	}, {
		name:  "Transactions, a stream: a read waits until nobody is committing",
		edits: []edit{{lockingGo, "owner.Status.Load() != status })", "!committing(owner) })"}},
		pkg:   "stmlite/internal/locking", tests: "StarveNoSnapshot",
	}}...)
}
