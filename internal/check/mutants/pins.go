package main

const pinGo, retireGo = "universal/pin.go", "universal/retire.go"

func init() { mutants = append(mutants, pinning...) }

var pinning = []mutant{{
	name:  "Pins: a commit recycles the blocks of a pinned version",
	edits: []edit{{"universal/draft.go", "m.core.pins.held()", "false"}},
	pkg:   "universal", tests: "SchedulesOfPins",
}, {
	name: "Pins: a commit looks for readers before its SC",
	edits: []edit{
		{"universal/draft.go", "m.core.pins.held()", "held"},
		{"universal/draft.go", "\tnext, ok := m.bank.Publish", "held := m.core.pins.held()\nnext, ok := m.bank.Publish"},
	},
	pkg: "universal", tests: "SchedulesOfPins",
}, {
	name:  "Pins: a commit counts the readers that have begun before those that have ended",
	edits: []edit{{pinGo, "p.ended.Load() != p.begun.Load()", "p.begun.Load() != p.ended.Load()"}},
	pkg:   "universal", tests: "SchedulesOfReadersThatPass",
}, {
	name:  "Pins: the copy of the root is not validated",
	edits: []edit{{pinGo, "return c.bank.X.Validate(link)", "return c.bank.X.Validate(link) || true"}},
	pkg:   "universal", tests: "SchedulesOfPins",
}, {
	name:  "Pins: blocks stay young while a reader is choosing its version",
	edits: []edit{{retireGo, "m.epoch = pins.chosen.Load()", "m.epoch = pins.begun.Load()"}},
	pkg:   "universal", tests: "ChoosesLate",
}, {
	name:  "Pins: blocks stay young when another reader comes",
	edits: []edit{{retireGo, "== youngBlock{address, epoch}", "== youngBlock{address, y.entry(address).epoch}"}},
	pkg:   "universal", tests: "NotYoungToTheNext",
}, {
	name:  "Pins: a reader takes the ticket that it finds",
	edits: []edit{{pinGo, "if mine == stale {", "if mine == nil {"}},
	pkg:   "universal", tests: "StaleTicket",
}, {
	name:  "Pins: a commit hands over a copy that it has not validated",
	edits: []edit{{pinGo, "\tm.validate()\n", ""}},
	pkg:   "universal", tests: "SchedulesOfALateHandover",
}, {
	name:  "Pins: a commit that is not announced serves no reader",
	edits: []edit{{"universal/core.go", "\tc.serveReaders(m)\n", ""}},
	pkg:   "universal", tests: "CannotStarveARead",
}, {
	name:  "Pins: an announced round serves no reader",
	edits: []edit{{helpingGo, "\to.core.serveReaders(m)\n", ""}},
	pkg:   "universal", tests: "CannotStarveARead",
}, {
	name:  "Pins: old roots keep their links to a version that was pinned",
	edits: []edit{{retireGo, "m.core.forget(sp.block, s.blank)", ""}},
	pkg:   "universal", tests: "KeepsOneVersion",
}, {
	name:  "Pins: spare blocks keep their links",
	edits: []edit{{"universal/spares.go", "s.used > s.unscrubbed", "false"}},
	pkg:   "universal", tests: "KeepsOneVersion",
}}
