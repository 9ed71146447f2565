package main

func init() { mutants = append(mutants, checking...) }

func inChecking(name, file, old, new, pkg, tests string) mutant {
	return mutant{name: "atomkit_check: " + name, edits: []edit{{file, old, new}}, pkg: pkg, tests: tests, tags: "atomkit_check"}
}

const runsGo, compareGo, callsGo = "internal/checking/runs.go", "internal/checking/compare.go", "internal/checking/calls.go"

var checking = []mutant{
	inChecking("the hooks of the extra run stay", "stmlite/check.go", "= start, nil", "= start, tx.hooks", "stmlite", "CheckedABodyRunsTwice"),
	inChecking("the writes of the extra run stay", "stmlite/check.go", "tx.log.Txn.Rollback(0)", "", "stmlite", "CheckedABodyRunsTwice"),
	inChecking("the stores of the extra run stay", "stmlite/words/check.go", "tx.written != 0", "false", "stmlite/words", "CheckedABodyRunsTwice"),
	inChecking("a body that restarts as Irrevocable runs twice", "stmlite/check.go", "Form(tx.log.Form)", "tx.asked", "stmlite", "CheckedAJoined"),
	inChecking("runs that go hand over hand are compared", "stmlite/check.go", "call.Excuse()", "", "stmlite", "CheckedRunsAreCompared"),
	inChecking("one change of a body's result panics", runsGo, "mostRuns = 8", "mostRuns = 2", "stmlite", "CheckedCorrectResults"),
	inChecking("a body that reads another object is compared", callsGo, "found = true, found", "found = false, found", "stmlite", "CheckedCorrectResults"),
	inChecking("another goroutine's call counts as a re-entry", callsGo, "c.goroutine == goroutine", "true", "internal/checking", "OnlyTheSame"),
	inChecking("a NaN differs from itself", compareGo, " || math.IsNaN(x) &&", " && math.IsNaN(x) &&", "internal/checking", "CorrectRuns"),
	inChecking("the draft of the extra run stays", "universal/check.go", "m.access != wrote", "true", "universal", "CheckedAnOperationRunsTwice"),
	inChecking("each copy runs its ops on the reference", runsGo, "once.Do(func() {", "once.Do(func() {})\nnew(sync.Once).Do(func() {",
		"universal/replica", "CheckedAnOpRunsTwice"),
	inChecking("an Update starts from what the extra run left", "largevar/check.go", "*value = loaded", "_ = loaded", "largevar", "CheckedAnUpdate"),
}
