package main

func init() { mutants = append(mutants, replicas...) }

const (
	replicaPkg = "universal/replica"
	logGo      = replicaPkg + "/log.go"
	callGo     = replicaPkg + "/call.go"
	copiesGo   = replicaPkg + "/copies.go"
	readersGo  = replicaPkg + "/readers.go"
	clonerGo   = replicaPkg + "/cloner.go"
)

var replicas = []mutant{{
	name:  "Replica: a reader does not check its version after pinning it",
	edits: []edit{{readersGo, "now := o.current.Load(); now != version {", "now := o.current.Load(); false {"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: a writer does not answer a reader that asks",
	edits: []edit{{readersGo, "p.version.CompareAndSwap(stale, o.current.Load())", "_ = stale"}},
	pkg:   replicaPkg, tests: "ComesTooLate",
}, {
	name:  "Replica: a writer answers by a plain store",
	edits: []edit{{readersGo, "p.version.CompareAndSwap(stale, o.current.Load())", "p.version.Store(o.current.Load())"}},
	pkg:   replicaPkg, tests: "ComesTooLate",
}, {
	name:  "Replica: a reader tries until it is in time",
	edits: []edit{{readersGo, "\tp.stale.Store(version)\n", "if true { return o.pinSlow(p, o.current.Load()) }\n"}},
	pkg:   replicaPkg, tests: "CannotStarveARead",
}, {
	name:  "Replica: a writer takes a copy that is being read",
	edits: []edit{{copiesGo, "seq < limit && !o.pinned(v)", "seq < limit"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: two writers take one copy",
	edits: []edit{{copiesGo, "!spare.taken.CompareAndSwap(0, 1)", "spare.taken.Add(1) == 0"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: the copy that is being cloned is not pinned",
	edits: []edit{{copiesGo, "\t\tdefer p.release()\n", "p.release()\n"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: a late writer publishes over a later version",
	edits: []edit{{copiesGo, "now.seq.Load() < e.seq.Load(); now", "; now"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: a writer waits for a copy for ever",
	edits: []edit{{copiesGo, "o.cloner.waitOrStart(&wait, now)", "shared.Yield(); false"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: a call does not help those that are announced",
	edits: []edit{{logGo, "if l.announced.Busy() {", "if false {"}},
	pkg:   replicaPkg, tests: "CannotStarveADo",
}, {
	name:  "Replica: a helper proposes an entry for a head that has gone",
	edits: []edit{{logGo, "l.head.Load() == last && ", ""}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: a result is left to the first goroutine that ran the op",
	edits: []edit{{callGo, "case state == started && c.boxed.Load() == nil:", "case first:"}},
	pkg:   replicaPkg, tests: linearizable,
}, {
	name:  "Replica: an op is withdrawn after another goroutine has started it",
	edits: []edit{{callGo, "c.state.CompareAndSwap(logged, withdrawn) {", "c.state.Load() != recorded { c.state.Store(withdrawn) } else if false {"}},
	pkg:   replicaPkg, tests: "CloneThatPanics",
}, {
	name:  "Replica: the op of a Do whose clone panicked stays in the log",
	edits: []edit{{copiesGo, "e.operation.withdraw()", ""}},
	pkg:   replicaPkg, tests: "ChangesNothing",
}, {
	name:  "Replica: the log is not cut beside a stalled goroutine",
	edits: []edit{{copiesGo, "oldest.prev.StoreRelease(nil)", ""}},
	pkg:   replicaPkg, tests: "StalledGoroutines",
}, {
	name:  "Replica: the log is not cut at rest",
	edits: []edit{{copiesGo, "spare.prev.StoreRelease(nil)", ""}},
	pkg:   replicaPkg, tests: "LastTwoArguments",
}, {
	name:  "Replica: Verify lets its own update clone the current copy",
	edits: []edit{{replicaPkg + "/verify.go", "\t\t\to.replaceIfPinned(place)\n", ""}},
	pkg:   replicaPkg, tests: "VerifySees",
}, {
	name:  "Replica: idle copies stay",
	edits: []edit{{copiesGo, "drop, reserve = reserve, true", "_ = reserve"}},
	pkg:   replicaPkg, tests: "IdleCopies",
}, {
	name:  "Replica: a writer does not wait for another's clone",
	edits: []edit{{clonerGo, "w.rounds >= c.patience(active) &&", "w.rounds >= c.patience(0) &&"}},
	pkg:   replicaPkg, tests: "DoNotMultiply",
}, {
	name:  "Replica: waits for readers are forgotten",
	edits: []edit{{copiesGo, "o.cloner.charge(wait)", ""}},
	pkg:   replicaPkg, tests: "AddUpToAClone",
}}
