package main

const (
	kcasGo       = "internal/kcas/kcas.go"
	recycleGo    = "internal/kcas/recycle.go"
	lockfreeGo   = "stmlite/internal/lockfree/lockfree.go"
	lockingGo    = "stmlite/internal/locking/locking.go"
	highGo       = "stmlite/internal/highcontention/highcontention.go"
	contentionGo = "stmlite/internal/locking/contention.go"
	snapshotsGo  = "stmlite/internal/locking/snapshots.go"
	monitorGo    = "stmlite/internal/monitor/monitor.go"
	readGo       = "stmlite/internal/core/read.go"
	unloggedGo   = "stmlite/internal/core/unlogged.go"
	sleepersGo   = "stmlite/internal/core/sleepers.go"
	nestedGo     = "stmlite/internal/core/nested.go"
	opaque       = "SchedulesAreOpaque"
)

var transactions = []mutant{{
	name:  "Harris and Fraser: a read does not validate earlier reads",
	edits: []edit{{lockfreeGo, "if stamp > t.time {", "if false {"}},
	pkg:   "stmlite", tests: opaque + "/LockFree",
}, {
	name:  "Harris and Fraser: a read is checked against another commit's old value",
	edits: []edit{{kcasGo, "if e.loc.Load() != e.old {", "if n := e.loc.Load(); n != e.old && n.pending() == nil {"}},
	pkg:   "mcas", tests: linearizable,
}, {
	name:  "Harris and Fraser: a change of status is a plain store",
	edits: []edit{{kcasGo, "op.status.CompareAndSwap(undecided, outcome)", "op.status.Store(outcome)"}},
	pkg:   "mcas", tests: linearizable,
}, {
	name: "LockFree: the gate is compared after the reads",
	edits: []edit{
		{lockfreeGo, "\top.Compare(&t.engine.gate, nil)\n", ""},
		{lockfreeGo, "\t}\n\treturn true\n", "}\nop.Compare(&t.engine.gate, nil)\nreturn true\n"},
	},
	pkg: "stmlite", tests: "BesideIrrevocable/LockFree",
}, {
	name:  "Ennals: the result of the locking CAS is ignored",
	edits: []edit{{"stmlite/internal/locking/locks.go", "&& c.Owner.CompareAndSwap(nil, t.ticket)", "&& (c.Owner.CompareAndSwap(nil, t.ticket) || true)"}},
	pkg:   "stmlite", tests: opaque + "/Locking",
}, {
	name:  "Ennals: a Var that was read and then written fails validation",
	edits: []edit{{lockingGo, "owner != mine && committing(owner)", "owner == mine || committing(owner)"}},
	pkg:   "stmlite", tests: "DisjointWriters/Locking",
}, {
	name:  "Ennals: a lock is revoked from a higher priority",
	edits: []edit{{contentionGo, "shared.Address(owner))) < 0", "shared.Address(owner))) > 0"}},
	pkg:   "stmlite", tests: "IrrevocableBodyOnce/Locking",
}, {
	name:  "Gramoli and Guerraoui: line 44 yields the clock's old value",
	edits: []edit{{lockingGo, "version := t.draw()", "version := t.engine.clock.tick() - epoch"}},
	pkg:   "stmlite", tests: opaque + "/Locking",
}, {
	name:  "Gramoli and Guerraoui: the bound is extended without rechecking the read",
	edits: []edit{{lockingGo, "if committing(c.Owner.Load()) || c.Word.Load() != word {", "if false {"}},
	pkg:   "stmlite", tests: "ExtendsItsTime/Locking",
}, {
	name:  "Gramoli and Guerraoui: a snapshot does not wait for a commit",
	edits: []edit{{lockingGo, "if status&marked == 0 {", "if status&marked == 0 || t.mode == versioned {"}},
	pkg:   "stmlite", tests: opaque + "/Locking",
}, {
	name:  "Gramoli and Guerraoui: removal does not conflict with insertion beside it",
	edits: []edit{{"stmlite/collections/skipset.go", "\t\t\tn.next[level].Set(tx, nil)\n", ""}},
	pkg:   "stmlite/collections", tests: "SchedulesOfSets/Locking/SkipSet",
}, {
	name:  "Welc and others, low contention: a read does not check for a writer",
	edits: []edit{{"stmlite/internal/lowcontention/lowcontention.go", "!inside || written {", "!inside && written {"}},
	pkg:   "stmlite", tests: opaque + "/LowContention",
}, {
	name:  "Welc and others, low contention: no undo log",
	edits: []edit{{"stmlite/internal/lowcontention/lowcontention.go", "w.Binding.Install(w.Cell, w.Version)", "_ = w"}},
	pkg:   "stmlite", tests: opaque + "/LowContention",
}, {
	name:  "Welc and others, high contention: a read does not check the monitor's map",
	edits: []edit{{highGo, "overwritten && written {", "overwritten && written && false {"}},
	pkg:   "stmlite", tests: opaque + "/HighContention",
}, {
	name: "Welc and others, high contention: the read map is not tagged on a collision",
	moot: "the read map is made from the log of reads, which no collision affects",
}, {
	name:  "Retry: a sleeper does not look again after it has registered",
	edits: []edit{{sleepersGo, "if !slices.ContainsFunc(reads, changed) {", "if true {"}},
	pkg:   "stmlite", tests: "SchedulesLoseNoWakeUp/LockFree",
}, {
	name:  "Recycling: the owner does not look for a visitor's mark",
	edits: []edit{{recycleGo, " || !op.visited.CompareAndSwap(0, 0) {", " {"}},
	pkg:   "stmlite", tests: opaque + "/LockFree",
}, {
	name:  "Recycling: a visitor does not look at the node again",
	edits: []edit{{recycleGo, "if n.Settled() { // Its owner", "if false { // Its owner"}},
	pkg:   "stmlite", tests: opaque + "/LockFree",
}, {
	name:  "Read: LockFree's first commit to a Var does not set its word",
	edits: []edit{{lockfreeGo, "w.Cell.Word.Store(core.Boxed)", ""}},
	pkg:   "stmlite", tests: opaque + "/LockFree",
}, {
	name:  "Read: an inline value need not be old",
	edits: []edit{{readGo, "word >= view.Below && !view.wrote(word)", "view.Below == 0"}},
	pkg:   "stmlite", tests: opaque + "/Locking",
}, {
	name:  "Read: a boxed value need not be old",
	edits: []edit{{readGo, "n.Stamp; word >= view.Below", "n.Stamp; false"}},
	pkg:   "stmlite", tests: opaque + "/LockFree",
}, {
	name:  "Read: a box need not have taken effect",
	edits: []edit{{readGo, " || !n.Settled()", ""}},
	pkg:   "stmlite", tests: opaque + "/LockFree",
}, {
	name:  "Read: a copy is taken while its Var is locked",
	edits: []edit{{readGo, "c.Owner.Load() != nil", "false"}},
	pkg:   "stmlite/collections", tests: "AnUnloggedLookup/Locking",
}, {
	name:  "Read: the word is not loaded again",
	edits: []edit{{readGo, "c.Word.Load() != word", "false"}},
	pkg:   "stmlite", tests: opaque + "/Locking",
}, {
	name:  "Read: the guard is not checked",
	edits: []edit{{readGo, "g.Word.Load()&g.Mask != g.Want", "false"}},
	pkg:   "stmlite", tests: opaque + "/LowContention",
}, {
	name:  "Read: an attempt does not see its own write",
	edits: []edit{{readGo, "view.WrittenBits&c.Bit() != 0", "false"}},
	pkg:   "stmlite", tests: "^Test[^S]/LockFree",
}, {
	name:  "Unlogged: a value may be newer than its start, on Locking",
	edits: []edit{{unloggedGo, "d.unlogged.clock.Load()+1", "1<<60"}},
	pkg:   "stmlite/collections", tests: "AnUnloggedLookup/Locking",
}, {
	name:  "Unlogged: a value may be newer than its start, on LockFree",
	edits: []edit{{unloggedGo, "d.unlogged.clock.Load()+1", "1<<60"}},
	pkg:   "stmlite/collections", tests: "AnUnloggedLookup/LockFree",
}, {
	name:  "Unlogged: a try that meets a recent write leaves the clock alone",
	edits: []edit{{unloggedGo, "view.Live.unlogged.engine.Reach(word)", ""}},
	pkg:   "stmlite/collections", tests: "ALookupAlone",
}, {
	name:  "Snapshots: a commit passes over a snapshot that has no time yet",
	edits: []edit{{snapshotsGo, "if at := s.time(&t.engine.clock); at < version {", "if at := s.Load(); at < version {"}},
	pkg:   "stmlite", tests: "BesideReuse",
}, {
	name:  "Snapshots: an old value is reused while a snapshot needs it",
	edits: []edit{{"stmlite/internal/locking/versions.go", " && open[0] >= current {", " {"}},
	pkg:   "stmlite/internal/locking", tests: "EachSnapshot",
}}
