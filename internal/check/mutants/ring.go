package main

func init() { mutants = append(mutants, rings...) }

const (
	cellGo     = "ring/cell.go"
	endsGo     = "ring/ends.go"
	proposalGo = "ring/proposal.go"
	ringGo     = "ring/ring.go"
	readyGo    = "ring/ready.go"
	blockingGo = "ring/blocking.go"
	boardGo    = "internal/slots/board.go"
)

var rings = []mutant{{
	name:  "Ring: an enqueuer writes a buffer that another holds",
	edits: []edit{{cellGo, "!c.held.CompareAndSwap(0, 1)", "c.held.Store(1); false"}},
	pkg:   "ring", tests: linearizable + "/plain",
}, {
	name:  "Ring: a buffer is given up before its item is out",
	edits: []edit{{cellGo, "vacate() (item T) {\n", "vacate() (item T) {\nc.held.Store(0)\n"}, {cellGo, "c.held.StoreRelease(0)", ""}},
	pkg:   "ring", tests: linearizable + "/plain",
}, {
	name:  "Ring: an enqueuer that loses leaves its item in the buffer",
	edits: []edit{{cellGo, "\tc.vacate()\n", "c.held.Store(0)\n"}},
	pkg:   "ring", tests: linearizable + "/plain",
}, {
	name:  "Ring: positions are compared as numbers, and not by their difference",
	edits: []edit{{endsGo, "return int64(turn(state) - g.lap(pos) - e.phase)", "return int64(turn(state)>>1) - int64((g.lap(pos)+e.phase)>>1)"}},
	pkg:   "ring", tests: "LapsPast",
}, {
	name:  "Ring: a stale hint is followed cell by cell",
	edits: []edit{{endsGo, "for range shared.Patience(steps) {", "for range steps << 20 {"}},
	pkg:   "ring", tests: "CannotStarve",
}, {
	name:  "Ring: Len does not look at the tail again",
	edits: []edit{{endsGo, "if !q.passed(&q.tail, tail) {", "if true {"}},
	pkg:   "ring", tests: linearizable + "/plain",
}, {
	name:  "Ring: a proposal that has won is not marked",
	edits: []edit{{proposalGo, "s&proposed != 0 && present.to == turn(s) {", "s&proposed != 0 && present.to == turn(s) && present == p {"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a proposal is read without looking at the state again",
	edits: []edit{{proposalGo, "if c.state.Load() != s {", "if false {"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a boxed item is read without looking at the state again",
	edits: []edit{{proposalGo, "if c.state.Load() != state {", "if false {"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a proposal replaces a rival for the same turn",
	edits: []edit{{proposalGo, "case present != nil && present.from == p.from:", "case present == p:"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a request gets a new attempt by a plain store",
	edits: []edit{{proposalGo, "r.attempt.CompareAndSwap(last, next)", "r.attempt.Store(next)"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a decided proposal stays in its cell",
	edits: []edit{{proposalGo, "p.cell.proposal.CompareAndSwap(p, nil)", ""}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a proposal to enqueue passes a Close",
	edits: []edit{{proposalGo, " || s&(closed|full) == closed:", ":"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: a proposed dequeue opens a closed queue",
	edits: []edit{{proposalGo, "present.to|proposed|s&closed", "present.to|proposed"}},
	pkg:   "ring", tests: linearizable + "/announced",
}, {
	name:  "Ring: an enqueue reports a Close that has not taken effect",
	edits: []edit{{ringGo, "\t\tq.seal()\n\t\treturn ended", "return ended"}},
	pkg:   "ring", tests: linearizable + "/plain",
}, {
	name:  "Ring: enqueues go on while Close tries",
	edits: []edit{{ringGo, "if q.closing.Load() != 0 {", "if false {"}},
	pkg:   "ring", tests: "CannotStarve",
}, {
	name:  "Ring: an enqueue does not help those that are announced",
	edits: []edit{{ringGo, "status {\n\tif q.announced.Busy() {", "status {\nif false {"}},
	pkg:   "ring", tests: "PassAnAnnounced",
}, {
	name:  "Ring: a dequeue does not help those that are announced",
	edits: []edit{{ringGo, "status) {\n\tif q.announced.Busy() {", "status) {\nif false {"}},
	pkg:   "ring", tests: "PassAnAnnounced",
}, {
	name:  "Ring: Overwrite drops from a queue that is no longer full",
	edits: []edit{{ringGo, "q.progress(&q.tail, pos, state) < 0 && state&closed == 0 &&", "_, ok := q.TryDequeue(); ok { dropped++ } else if false && state == 0 &&"}},
	pkg:   "ring", tests: "OnlyAFullQueue",
}, {
	name:  "Ring: Ready does not look again after it has made a channel",
	edits: []edit{{readyGo, "if !q.canMove(&q.head) {", "if true {"}},
	pkg:   "ring", tests: "FrozenProducer",
}, {
	name:  "Ring: Ready's channel is taken away before it is closed",
	edits: []edit{{readyGo, "\tif shared.MayUse(g.bubble) {", "if q.ready.CompareAndSwap(g, nil) {"}},
	pkg:   "ring", tests: "FrozenProducer",
}, {
	name:  "Ring: Ready hands out a channel that a stalled enqueuer has closed",
	edits: []edit{{readyGo, " || isOpen(g.opened) {", " {"}},
	pkg:   "ring", tests: "StalledOpener",
}, {
	name:  "Ring: a blocking call overtakes one that has waited long",
	edits: []edit{{blockingGo, "if !q.notEmpty.Overdue() {", "if true {"}},
	pkg:   "ring", tests: "Overtakes",
}, {
	name:  "Board: a sheet is thrown away although a request has come",
	edits: []edit{{boardGo, "b.posted.CompareAndSwap(left, left+1<<32)", "true"}},
	pkg:   "internal/slots", tests: "HideNoRequest",
}, {
	name:  "Board: a request goes on a sheet that is being thrown away",
	edits: []edit{{boardGo, "s == nil || s.number != number", "s == nil"}},
	pkg:   "internal/slots", tests: "HideNoRequest",
}}
