package main

const clockGo = "stmlite/internal/locking/clock.go"

// These undo what lets commits on the Locking engine leave its clock alone.
func init() {
	const shareAnEpoch, locking = "ShareAnEpoch", "stmlite/internal/locking"
	mutants = append(mutants, []mutant{{
		name:  "Clock: a writer's commits in one epoch have one version",
		edits: []edit{{clockGo, "t.lastVersion = version", ""}},
		pkg:   "stmlite", tests: shareAnEpoch,
	}, {
		name:  "Clock: all writers have one name",
		edits: []edit{{clockGo, "\t\treturn writer\n", "return versionsEach\n"}},
		pkg:   "stmlite", tests: shareAnEpoch,
	}, {
		name:  "Clock: a commit does not validate if the clock stands still",
		edits: []edit{{lockingGo, "if t.mode != locked && !t.readsAreCurrent() {", "if t.mode != locked && t.engine.clock.Load() != t.time && !t.readsAreCurrent() {"}},
		pkg:   "stmlite", tests: opaque + "/Locking",
	}, {
		name: "Clock: a commit draws its version before it marks its ticket",
		edits: []edit{
			{lockingGo, "\tversion := t.draw()\n", ""},
			{lockingGo, "\tif !t.ticket.Status.CompareAndSwap(", "version := t.draw()\nif !t.ticket.Status.CompareAndSwap("},
		},
		pkg: "stmlite", tests: opaque + "/Locking",
	}, {
		name:  "Clock: a snapshot does not close the epoch",
		edits: []edit{{snapshotsGo, "c.tick()", "c.Load()"}},
		pkg:   locking, tests: "ASnapshotSeesTheOpenEpoch",
	}, {
		name:  "Clock: a writer counts on into the next one's versions",
		edits: []edit{{clockGo, " || version&core.WriterMask != t.writer", ""}},
		pkg:   locking, tests: "VersionsAreUnique",
	}, {
		name:  "Clock: a writer without a name does not close the epoch",
		edits: []edit{{clockGo, "t.writer == 0 || ", ""}},
		pkg:   locking, tests: "VersionsAreUnique",
	}, {
		name:  "Clock: a reader leaves the epoch open",
		edits: []edit{{lockingGo, "clock.reach(word)", "clock.Load()"}},
		pkg:   locking, tests: "AReaderCloses",
	}, {
		name:  "Clock: a writer does not know its own versions",
		edits: []edit{{readGo, " || view.wrote(version)", ""}},
		pkg:   locking, tests: "SeldomWriteTheClock",
	}, {
		name:  "Clock: an attempt that locks its reads passes over its own versions",
		edits: []edit{{lockingGo, "t.SetWriter(0)", ""}},
		pkg:   "stmlite", tests: "IrrevocableReadLocks",
	}, {
		name:  "Clock: a transaction that has failed is of an age with newcomers",
		edits: []edit{{lockingGo, "clock.reach(t.Age + 1)", "clock.Load()"}},
		pkg:   locking, tests: "AfterAFailure",
	}, {
		name:  "Clock: of two that start in one epoch, the later at a lock is not the younger",
		edits: []edit{{contentionGo, "t.Age++", "t.Age -= min(t.Age, 1)"}},
		pkg:   locking, tests: "TheLaterAtALock",
	}}...)
}
