package main

import "slices"

var mutants = slices.Concat(figure1, figures2And3, figure5, figure6, transactions)

const linearizable = "SchedulesAreLinearizable"

var figure1 = []mutant{{
	name:  "Figure 1: X is changed by plain CAS, with no counter",
	edits: []edit{{"internal/packed/packed.go", "(l | Values) + 1 + Link(v)", "Link(v)"}},
	pkg:   "largevar", tests: linearizable + "/Weak",
}, {
	name:  "Figure 1: j flips when the SC fails too",
	edits: []edit{{"internal/weakll/weakll.go", "w.index); ok {", "w.index); true {"}},
	pkg:   "largevar", tests: linearizable + "/Weak",
}}

const buffersGo, tagsGo = "largevar/buffers.go", "largevar/tags.go"

var figures2And3 = []mutant{{
	name:  "Figure 2: line 9's choice is returned at once, with a broken link",
	edits: []edit{{buffersGo, "link, ok := v.weakLoadLinked(dst)", "link, ok := cursorLink{}, false"}},
	pkg:   "largevar", tests: "SchedulesOfAReader",
}, {
	name:  "Figure 2: line 10 advances j only if the announcement is p's",
	edits: []edit{{buffersGo, "name>>v.tagBits == p.id {", "name>>v.tagBits != p.id { p.nextID-- } else {"}},
	pkg:   "largevar", tests: "SchedulesOfAReader",
}, {
	name:  "Figure 2: j ranges over the W words, not the N processes",
	edits: []edit{{buffersGo, "p.nextID == n {", "p.nextID == 2 {"}},
	pkg:   "largevar", tests: "SchedulesOfAReader",
}, {
	name: "Figure 2: line 6 assigns to val1, not val1[i]",
	moot: "a misprint that does not type-check: a value is copied by one call",
}, {
	name:  "Figure 2: the caller edits val1 itself",
	edits: []edit{{"largevar/var.go", "store = fn(&p.scratch)", "store = fn(&p.linked)"}, {"largevar/var.go", "link, &p.scratch)", "link, &p.linked)"}},
	pkg:   "largevar", tests: "SchedulesOfAReader",
}, {
	name:  "Figure 2: a failed SC leaves its value in the buffer",
	edits: []edit{{buffersGo, "v.copier.StoreFrom(&buf.new.V, &p.linked)", ""}},
	pkg:   "largevar", tests: "SchedulesOfAReader",
}, {
	name: "Figure 2: Store_Tag is called for an SC that failed",
	moot: "line 12 comes before a tag is picked, so an SC that fails after it has lost to " +
		"another process, and no buffer of p's is current",
}, {
	name:  "Figure 3: Read starts empty",
	edits: []edit{{tagsGo, "if tag <= uint32(n) {", "if false {"}},
	pkg:   "largevar", tests: "Line11",
}, {
	name:  "Figure 3: tag 0 starts in Select",
	edits: []edit{{tagsGo, "for tag := uint32(1);", "q.enqueue(q.selectHead(), 0)\nfor tag := uint32(1);"}},
	pkg:   "largevar", tests: "Line11",
}}

const helpingGo = "universal/helping.go"

var figure5 = []mutant{{
	name: "Figure 5: Read validates first and loads afterwards",
	edits: []edit{{"universal/array.go", "v = a.d.copier.Load(copying.At[T](b, i&p.leafMask))\n\tm.validate()",
		"m.validate()\nv = a.d.copier.Load(copying.At[T](b, i&p.leafMask))"}},
	pkg: "universal", tests: linearizable + "/lock-free",
}, {
	name:  "Figure 5: the copy of the root's cells is not validated",
	edits: []edit{{"universal/mem.go", "\treturn m.valid()\n", "return true\n"}},
	pkg:   "universal/queue", tests: "Schedules",
}, {
	name: "Figure 5: Write does not validate its copy of a block",
	// Reads of dirty blocks validate here, so it is the copies of links that need it.
	edits: []edit{{"universal/draft.go", "m.validate() // Vouches for the copy of the root too.", ""}},
	pkg:   "universal", tests: linearizable + "/lock-free",
}}

var figure6 = []mutant{{
	name:  "Figure 6: line 31 reads RET[rb]",
	edits: []edit{{helpingGo, "&o.recentReturns().entries[p.rank]", "&p.spareReturns.entries[p.rank]"}},
	pkg:   "universal", tests: linearizable + "/wait-free-0",
}, {
	name: "Figure 6: a toggle bit, and line 29's write to copied",
	edits: []edit{
		{helpingGo, "p.announcement.seq.Load() + 1", "p.announcement.seq.Load() ^ 1"},
		{helpingGo, "\treturn committed, committed", "if committed { next.entries[p.rank].copied.Store(seq) }\nreturn committed, committed"},
	},
	pkg: "universal", tests: linearizable + "/wait-free-0",
}, {
	name: "Figure 6: the result is read from the block that showed the mark",
	edits: []edit{
		{helpingGo, "for ; !o.recentReturns().isCopied(p.rank, seq); delay.Spin() {",
			"b := o.recentReturns()\nfor ; !b.isCopied(p.rank, seq); b, _ = o.recentReturns(), delay {"},
		{helpingGo, "\t\t\tbreak\n", "b = o.recentReturns()\nbreak\n"},
		{helpingGo, "&o.recentReturns().entries[p.rank]", "&b.entries[p.rank]"},
	},
	pkg: "universal", tests: "StaleResult",
}, {
	name: "Figure 6: an abandoned round skips line 30",
	edits: []edit{{helpingGo, "for ; !o.recentReturns().isCopied(p.rank, seq); delay.Spin() {",
		"for b := o.recentReturns(); !b.isCopied(p.rank, seq); delay.Spin() {"}},
	pkg: "universal", tests: "CannotStarve",
}, {
	name: "Figure 6: the sequence number is announced before the call",
	edits: []edit{{helpingGo, "\th.calls.Store(&p.announcement.call.V, c)\n",
		"p.announcement.seq.Store(seq)\nh.calls.Store(&p.announcement.call.V, c)\n"}},
	pkg: "universal", tests: linearizable + "/wait-free-0",
}, {
	name:  "Figure 6: a helper calls the operation without a VL",
	edits: []edit{{helpingGo, "another's argument.\n\tm.validate()", "another's argument."}},
	pkg:   "universal", tests: linearizable + "/wait-free-0",
}, {
	name:  "Figure 6: footnote 6's bound, which counts M/T helped operations a round",
	edits: []edit{{"universal/helping_sched_test.go", "const k = 1 //", "const k = 2 //"}},
	pkg:   "universal", tests: "CannotStarve",
}, {
	name:  "Figure 6: no VL on line 18",
	edits: []edit{{helpingGo, "\tp.mem.validate()\n", ""}},
	pkg:   "universal", tests: "NeverCommitted",
}, {
	name:  "Figure 6: line 26 comes too late for the SC",
	edits: []edit{{helpingGo, "\tnext.help.Store(uint32(rank))\n", ""}},
	pkg:   "universal", tests: "CannotStarve",
}, {
	name:  "Figure 6: line 25 is try + (1 mod N)",
	edits: []edit{{helpingGo, "(rank + 1) % n", "rank + 1%n"}},
	pkg:   "universal", tests: linearizable + "/wait-free-0",
}, {
	name:  "Fast path: a call that has not announced commits without helping",
	edits: []edit{{"universal/attempt.go", "c.alerts.Load() != 0", "false"}},
	pkg:   "universal", tests: "CannotStarve",
}}
