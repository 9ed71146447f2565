package main

func init() { mutants = append(mutants, waiting...) }

const parkingGo, waiterGo, slotsGo = "internal/parking/parking.go", "internal/parking/waiter.go", "internal/slots/slots.go"

var waiting = []mutant{{
	name:  "waiting: a slot is released by a store without a fence",
	edits: []edit{{slotsGo, "l.inUse.Store(0)", "l.inUse.StoreRelease(0)"}},
	pkg:   "internal/slots", tests: "SchedulesLoseNoWakeUp",
}, {
	name:  "waiting: a waiter starts a round by a store without a fence",
	edits: []edit{{waiterGo, "w.round.Store(", "w.round.StoreRelease("}},
	pkg:   "internal/parking", tests: "Schedules",
}, {
	name:  "waiting: a waker marks the waiter before it sends",
	edits: []edit{{waiterGo, "w.signal.Notify()", "defer w.signal.Notify()"}},
	pkg:   "internal/parking", tests: "SchedulesOfAFrozenWaker",
}, {
	name:  "waiting: a late waker marks a later round",
	edits: []edit{{waiterGo, "w.round.CompareAndSwap(round, round+1)", "w.round.Store(round + 1)"}},
	pkg:   "internal/parking", tests: "Schedules",
}, {
	name:  "waiting: a waiter that is cancelled does not wake the next",
	edits: []edit{{parkingGo, "if l.leave(w) && ", "if l.leave(w) && ctx.Err() == nil && "}},
	pkg:   "internal/parking", tests: "SchedulesOfACancellation",
}, {
	name:  "waiting: a waiter tries before it is first",
	edits: []edit{{parkingGo, "l.first.Load() == w && try()", "try()"}},
	pkg:   "internal/slots", tests: "ServedInTurn",
}, {
	name:  "waiting: a waiter made in a bubble is reused outside it",
	edits: []edit{{parkingGo, "; w.bubble == 0 {", "; true {"}},
	pkg:   "internal/parking", tests: "LeavesNoSpare",
}, {
	name:  "waiting: Dequeue overtakes a waiter that is overdue",
	edits: []edit{{"universal/queue/queue.go", "!q.notEmpty.Overdue()", "true"}},
	pkg:   "universal/queue", tests: "DoesNotOvertake",
}, {
	name:  "waiting: a consumer that leaves a closed queue does not wake the next",
	edits: []edit{{"universal/queue/queue.go", "q.measure() != 0", "q.measure() > 0"}},
	pkg:   "universal/queue", tests: "SchedulesLoseNoWakeUp/close",
}, {
	name:  "waiting: Borrow takes the slot that an overdue waiter needs",
	edits: []edit{{slotsGo, "firstFree() + 1", "firstFree()"}},
	pkg:   "internal/slots", tests: "SchedulesOfAStalledSleeper",
}, {
	name:  "waiting: a call on a closed queue waits its turn",
	edits: []edit{{"universal/queue/queue.go", " || q.isDrained()", ""}},
	pkg:   "universal/queue", tests: "SchedulesOfAClosedQueue",
}, {
	name:  "waiting: Poll only yields while the clock stands still",
	edits: []edit{{"internal/backoff/poll.go", " && yields < mostYields", ""}},
	pkg:   "internal/backoff", tests: "FakeTime",
}}
