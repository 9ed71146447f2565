package main

func init() { mutants = append(mutants, primitives...) }

const slotPoolGo = "internal/slots/pool.go"

var primitives = []mutant{{
	name:  "slot pool: every bucket gets a slot of its own",
	edits: []edit{{slotPoolGo, "2*free > made || ", ""}},
	pkg:   "internal/slots", tests: "SlotsFollow",
}, {
	name:  "slot pool: goroutines that collide never part",
	edits: []edit{{slotPoolGo, "s.bucket.Load() == bucket {", "true {"}},
	pkg:   "internal/slots", tests: "EndUpApart",
}, {
	name:  "slot pool: a bucket moves although it came last",
	edits: []edit{{slotPoolGo, "s.bucket.Load() == bucket {", "false {"}},
	pkg:   "internal/slots", tests: "OneAffinity",
}, {
	name:  "pair: a copy does not fetch its values from the other alignment",
	edits: []edit{{"asm/settle.go", "p.high = p.low", ""}},
	pkg:   "asm", tests: "ACopiedPair",
}, {
	name:  "largevar: an Update that keeps losing never becomes a suspect",
	edits: []edit{{"largevar/nested.go", "losses >= 32", "false"}},
	pkg:   "largevar", tests: "AStoreInsideUpdate",
}, {
	name:  "callstack: a call on another object counts",
	edits: []edit{{"internal/callstack/callstack.go", `f+"("+address+","`, "f"}},
	pkg:   "internal/callstack", tests: "TellsObjectsApart",
}, {
	name:  "callstack: a call that a panic has left counts",
	edits: []edit{{"internal/callstack/callstack.go", "return calls, true", "continue"}},
	pkg:   "stmlite", tests: "DeferredPast",
}, {
	name:  "callstack: the same, where a traceback leaves out the panic",
	edits: []edit{{"internal/callstack/callstack.go", `, "\n..."}`, "}"}},
	pkg:   "internal/callstack", tests: "ADeferredFunction",
}}
