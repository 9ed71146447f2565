package main

const (
	mcasCellGo  = "mcas/cell.go"
	mcasBoxesGo = "mcas/boxes.go"
)

// These undo what makes it safe for mcas to write in place, and to reuse status words and descriptors.
func init() {
	wordRead := "c := unbox[wordCell](n)\n\tif owner := c.lock.Load(); owner%phases == active && decide(owner) {\n\t\tif next := c.next.Load(); "
	pointerRead := "c := unbox[pointerCell](n)\n\tif owner := c.lock.Load(); owner%phases == active && decide(owner) {\n\t\tif next := c.next.Load(); "
	mutants = append(mutants, []mutant{{
		name:  "mcas: a reader does not abort an active owner",
		edits: []edit{{mcasCellGo, "s.change(owner, owner-active+aborted)", ""}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: an owner commits although it was aborted",
		edits: []edit{{mcasCellGo, "!s.change(mine, mine-active+committed)", "!s.change(s.load(), mine-active+committed)"}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: a reader takes the next word of a later owner",
		edits: []edit{{mcasCellGo, wordRead, wordRead + "true || "}},
		pkg:   "mcas", tests: linearizable + "/reuse/www",
	}, {
		name:  "mcas: a reader takes the next pointer of a later owner",
		edits: []edit{{mcasCellGo, pointerRead, pointerRead + "true || "}},
		pkg:   "mcas", tests: linearizable + "/reuse/ppw",
	}, {
		name:  "mcas: a status word does not count its uses",
		edits: []edit{{mcasCellGo, "mine - active + nextUse", "mine - active"}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: the first owner leaves the lock of a new cell",
		edits: []edit{{mcasCellGo, "lock.StoreRelease(idleAfter(mine))", "lock.StoreRelease(mine - active)"}},
		pkg:   "mcas", tests: "TheFirstCAS",
	}, {
		name:  "mcas: a status word is taken while it is in use",
		edits: []edit{{mcasCellGo, "before%phases != idle || ", ""}, {mcasCellGo, "mine := before |", "mine := before&^3 |"}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: a status word is given up before the cells",
		edits: []edit{{mcasCellGo, "\ts.finish(mine)\n", ""}, {mcasCellGo, "\t// These stores need", "s.finish(mine)\n// These stores need"}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: a frozen cell is written",
		edits: []edit{{mcasCellGo, "c.frozen.Load() != 0", "false"}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: a cell is written before its CAS has taken effect",
		edits: []edit{{mcasCellGo, " || !n.Settled()", ""}},
		pkg:   "mcas", tests: linearizable + "/undecided/0wb",
	}, {
		name:  "mcas: a Compare does not look at its location again",
		edits: []edit{{mcasCellGo, "o.loc.Load() != v.node || ", ""}},
		pkg:   "mcas", tests: linearizable + "/./0wb",
	}, {
		name:  "mcas: a Compare does not look at its lock again",
		edits: []edit{{mcasCellGo, "lock.Load() != v.lock {", "lock.Load()%phases == active {"}},
		pkg:   "mcas", tests: linearizable + "/./www",
	}, {
		name:  "mcas: a CAS that needs a new cell freezes those that it compares",
		edits: []edit{{"mcas/mcas.go", "try == 0 && compares > 0", "false"}},
		pkg:   "mcas", tests: "SettleInPlace",
	}, {
		name:  "mcas: a cell that is not frozen is thawed",
		edits: []edit{{mcasCellGo, "(n == nil || unbox[cell](n).frozen.Load() != 0) && ", ""}},
		pkg:   "mcas", tests: "OfAThaw",
	}, {
		name:  "mcas: a thaw does not read the value again",
		edits: []edit{{mcasCellGo, " && o.matches(n) {", " {"}},
		pkg:   "mcas", tests: "OfAThaw",
	}, {
		name:  "mcas: a CAS tries in place for ever",
		edits: []edit{{"mcas/mcas.go", "try >= shared.Patience(retries)", "try < -retries"}},
		pkg:   "mcas", tests: linearizable + "/ABA/www",
	}, {
		name:  "mcas: a descriptor is reused although a helper has seen it",
		edits: []edit{{recycleGo, " || !op.visited.CompareAndSwap(0, 0) {", " {"}},
		pkg:   "mcas", tests: linearizable + "/reuse/bbb",
	}, {
		name:  "mcas: a helper does not check that a descriptor is still its node's",
		edits: []edit{{recycleGo, "if n.Settled() { // Its owner", "if false { // Its owner"}},
		pkg:   "mcas", tests: linearizable + "/reuse/bbb",
	}, {
		name:  "mcas: a descriptor that has failed is reused",
		edits: []edit{{mcasBoxesGo, "s.descriptor = nil // Others", "// Others"}},
		pkg:   "mcas", tests: linearizable + "/./bbb",
	}, {
		name:  "mcas: a descriptor keeps the entries of a CAS that found a wrong value",
		edits: []edit{{mcasBoxesGo, "\t\t\td.Clear()\n", ""}},
		pkg:   "mcas", tests: "ReplacedValuesAreCollected",
	}, {
		name:  "mcas: a cell keeps a pointer that was never stored",
		edits: []edit{{mcasCellGo, "c.next.StoreRelease(nil)", ""}},
		pkg:   "mcas", tests: "ReplacedValuesAreCollected",
	}, {
		name:  "mcas: a large Swap puts the same box in twice",
		edits: []edit{{"mcas/op.go", ".taken.CompareAndSwap(0, 1) {", ".taken.Load() == 0 {"}},
		pkg:   "mcas", tests: "ALargeSwapNeverGives",
	}}...)
}
