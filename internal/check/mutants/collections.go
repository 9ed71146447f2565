package main

func init() { mutants = append(mutants, collections...) }

const collectionsPkg = "stmlite/collections"

func inCollections(name, file, old, new, tests string) mutant {
	return mutant{name: "collections: " + name, edits: []edit{{collectionsPkg + "/" + file, old, new}}, pkg: collectionsPkg, tests: tests}
}

var collections = []mutant{
	inCollections("Clear cuts only the first link of a list", "listset.go",
		"n.next.Set(tx, nil)\n\t\t\tn = next", "n = next", "SchedulesOfClear/Locking/ListSet"),
	inCollections("Clear cuts only the head's links of a skip list", "skipset.go",
		"n := &set.head; n != nil;", "n := &set.head; n == &set.head;", "SchedulesOfClear/Locking/SkipSet"),
	inCollections("Clear passes over a skip list's links that are nil", "skipset.go",
		"n.next[i].Set(tx, nil)", "if n.next[i].Get(tx) != nil { n.next[i].Set(tx, nil) }", "SchedulesOfClear/Locking/SkipSet"),
	inCollections("Clear leaves the items in a queue's ring", "queue.go",
		"node.Set(tx, queueCell[T]{next: next})", "", "QueueMatches"),
	inCollections("Update trusts a bucket that its function may have changed", "map.go", "; joined(s) {", "; false {", "MapMatchesGosMapWhatever"),
	inCollections("Update trusts a path that its function may have changed", "treemap.go", "; joined(s) {", "; false {", "TreeMapMatches"),
	inCollections("Ceiling and Floor take the first neighbour that they pass", "treemap.go",
		"if way != on {", "if way != on && best == nil {", "Logarithmic"),
	inCollections("a call sleeps without looking whether the queue is closed", "turns.go",
		"case closed(tx):", "case !retries && closed(tx):", "SchedulesOfCloseAndClear"),
	inCollections("a call on a closed queue waits its turn", "turns.go", "if closed(tx) {", "if false {", "SchedulesOfAClosedQueue"),
	inCollections("a Take that is not its turn gives up on a closed queue that has items", "queue.go",
		" && back.count == q.front.Get(tx).count", "", "SchedulesOfAClosedQueueKeep"),
}
