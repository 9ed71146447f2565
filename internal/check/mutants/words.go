package main

func init() { mutants = append(mutants, wordBased()...) }

func wordBased() []mutant {
	m := func(name, tests, file, old, new string) mutant {
		return mutant{name: "Words, " + name, edits: []edit{{"stmlite/words/" + file, old, new}}, pkg: "stmlite/words", tests: tests}
	}
	const (
		stalls  = "ThievesThatStall"
		robbed  = "RobbedTwice"
		settled = "SchedulesOfPlainAccess"
		starved = "SchedulesOfAnAdversary"
	)
	return []mutant{
		m("opacity: a load accepts any version", opaque, "tx.go", "holder == 0 && version <= tx.time &&", "holder == 0 &&"),
		m("opacity: a load looks at its record only afterwards", opaque, "tx.go", "if _, holder := pair.Load(); holder == 0 {", "if true {"),
		m("opacity: a slow load does not look again", opaque, "tx.go", "unsettled && r.load() == v.state", "unsettled"),
		m("opacity: the time moves on without a check", opaque, "tx.go", "if !tx.validate(nil) {", "if false {"),
		{
			name: "Words, opacity: the stamp is drawn before the records are taken",
			edits: []edit{
				{"stmlite/words/commit.go", "stamp := clock.load() + 1", ""},
				{"stmlite/words/commit.go", "writes := d.writes.entries\n", "writes, stamp := d.writes.entries, clock.load()+1\n"},
			},
			pkg: "stmlite/words", tests: opaque,
		},
		m("write skew: a read is checked against an undecided commit's old version", opaque+"//write-skew", "tx.go",
			"s.free() || self != nil && s.holder == tx.ticket", "!s.stolen()"),
		m("write skew: a commit is decided by a store", opaque, "commit.go",
			"!d.status.CompareAndSwap(tx.ticket, tx.ticket|committed)", "func() bool { d.status.Store(tx.ticket | committed); return false }()"),
		m("commit: reads that are not written go unchecked", opaque, "commit.go", "checked := tx.overwritten == len(tx.reads.entries)", "checked := true"),
		m("commit: a record that was taken at a later version goes unchecked", opaque, "commit.go", "checked = false; ", ""),
		m("commit: an aborted holder keeps its record", "GoroutineFrozen", "records.go", "r.change(s, state{version: s.version})", ""),
		m("reuse: a pinned descriptor is reused", stalls, "run.go", "case d.pinned.Load() != 0:", "case false:"),
		m("reuse: a visitor does not look again after it pins", "OfAVisitor", "descriptor.go", "d.pinned.Store(1); r.load() != s", "d.pinned.Store(1); false"),
		m("reuse: a thief does not pin itself", robbed, "theft.go", "d.pinned.Store(1)", ""),
		m("theft: the victim's writes are not merged", robbed, "theft.go", ", merged: v.unwritten(r)", ""),
		m("theft: a second thief drops what the first merged", robbed, "records.go",
			"if v.winner == nil || v.winner.writes.find(w.at, w.hash) == nil {", "if v.winner == nil {"),
		m("theft: a second thief is not counted", stalls, "theft.go", "v.state.holder + oneWriter", "v.state.holder"),
		m("theft: the first to leave frees the record", robbed, "theft.go", "if s.holder > stolenBit+oneWriter {", "if false {"),
		m("theft: the last to leave does not write again", robbed, "theft.go", "writeBack(v.unwritten(r))", ""),
		m("theft: a reader trusts memory", robbed, "tx.go", "w := v.logged(p, h); w != nil", "w := v.logged(p, h); false"),
		m("theft: only one bucket of a large log is merged", "ALargeCommit", "log.go", "b += recordCount()", "b += len(l.buckets)"),
		m("Settle: it does not wait for a commit", settled+"//apart", "settle.go", "return s != ticket|committed", "return true"),
		m("Settle: it lets an undecided commit go on", settled+"//apart", "settle.go", "waited >= limit && d.status.CompareAndSwap(ticket, ticket|aborted)", "waited >= limit"),
		m("Settle: it waits for an undecided commit", "LateWritesOnly", "settle.go", "waited >= limit &&", "waited >= limit && false &&"),
		m("Settle: it does not wait for a stolen record", settled, "settle.go", "return t.settles < count", "return false"),
		m("Settle: a doomed body loads what is written plainly", settled, "tx.go", " && settles.n.Load() == tx.settles", ""),
		m("starvation: no claim is honoured", starved, "commit.go", "if claims.Any() {", "if false {"),
		m("starvation: Settle honours no claim", starved, "settle.go", "if claims.Any() {", "if false {"),
		m("starvation: a step is tried for ever", starved, "records.go", "const mostTries = 4", "const mostTries = 1 << 30"),
		m("starvation: a commit that cannot leave stakes no claim", starved, "theft.go", "if tries >= mostTries {", "if false {"),
		m("starvation: a claim does not make later transactions younger", "AStreamOfClaims", "run.go", "clock.reach(tx.attempt.Age + 1)", ""),
		m("sleepers: a commit wakes nobody", "LoseNoWakeUp", "commit.go", "\twake(writes)\n", ""),
		m("sleepers: one goes by the version in a held record", "LoseNoWakeUp", "sleep.go", "return !ok || v.version > time", "return !ok || v.state.free() && v.version > time"),
		m("logs: repeated reads stay", "RepeatedReads", "log.go", "len(all) >= large", "false"),
		m("logs: a large one is kept", "GivesItsLogsBack", "log.go", "if cap(l.entries) > large {", "if false {"),
		m("logs: a short one keeps a value alive", "KeepsNothingAlive", "run.go", "writes[i].at, writes[i].data.pointer = nil, nil", "writes[i].at = nil"),
	}
}
