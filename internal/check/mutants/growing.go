package main

const trunkGo, tableGo, mapGo = "universal/trunk.go", "universal/table.go", "universal/map.go"

func init() { mutants = append(mutants, growing...) }

var growing = []mutant{{
	name:  "Growing: a trunk's extent is not validated",
	edits: []edit{{trunkGo, "t, e := p.trunkUnder(m.root)\n\tm.validate()", "t, e := p.trunkUnder(m.root)"}},
	pkg:   "universal", tests: "SchedulesOfGrowing",
}, {
	name:  "Growing: a link is followed before it is validated",
	edits: []edit{{trunkGo, "for m.validate(); shift != uint32(p.leafBits); m.validate() {", "for m.validate(); shift != uint32(p.leafBits); {"}},
	pkg:   "universal", tests: "SchedulesOfGrowing",
}, {
	name:  "Growing: the copy of an inner block is not validated",
	edits: []edit{{trunkGo, "m.clone(p.kindAt(shift), old))\n\t\t\tm.validate()", "m.clone(p.kindAt(shift), old))"}},
	pkg:   "universal", tests: "SchedulesOfGrowing",
}, {
	name:  "Growing: a block that a deepened tree shares with its base is written in place",
	edits: []edit{{trunkGo, "} else if *link == old {", "} else if *link == old && t.shift == was.shift {"}},
	pkg:   "universal", tests: "GrowingMemoryMatches",
}, {
	name:  "Growing: a tree never loses a level",
	edits: []edit{{trunkGo, "for e.shift > uint32(p.leafBits) && e.blocks", "for false && e.blocks"}},
	pkg:   "universal", tests: "GrowingMemoryMatches",
}, {
	name:  "Growing: Vector.All does not validate an element",
	edits: []edit{{"universal/vector.go", "if m.validate(); !yield(i, value) {", "if !yield(i, value) {"}},
	pkg:   "universal", tests: "SchedulesOfGrowingMemory/Vector",
}, {
	name:  "Growing: Map.Get does not validate the value",
	edits: []edit{{mapGo, "true\n\t\tm.validate()", "true"}},
	pkg:   "universal", tests: "SchedulesOfGrowingMemory/Map",
}, {
	name:  "Growing: a lookup follows a chain before it validates",
	edits: []edit{{tableGo, "if m.validate(); ref == 0 {", "if ref == 0 {"}},
	pkg:   "universal", tests: "SchedulesOfGrowingMemory/Map",
}, {
	name:  "Growing: a bucket that is removed takes its chain with it",
	edits: []edit{{tableGo, "chain != 0 {", "chain != 0 && false {"}},
	pkg:   "universal", tests: "GrowingMemoryMatches",
}, {
	name:  "Growing: Delete ignores the loops over its map",
	edits: []edit{{mapGo, "c.of == d && c.next >= ref", "false && c.next >= ref"}},
	pkg:   "universal", tests: "ALoopMayChangeItsMap",
}, {
	name:  "Growing: Delete takes nested loops in any order",
	edits: []edit{{mapGo, "c.next < nearest.next", "c.next > nearest.next"}},
	pkg:   "universal", tests: "ALoopMayChangeItsMap",
}}
