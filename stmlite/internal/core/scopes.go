package core

// A Scope is the innermost of a transaction's nested scopes. Whoever opens one saves the
// Scope around it, and at the end either calls Keep, or rolls back and restores it.
type Scope struct {
	// floor is where its writes start. An entry below that must stay as it is, for the
	// scope may be rolled back.
	floor int
	// distinct is a number of different Vars that it is known to have written.
	distinct int
}

// Open starts a nested scope, and returns the one around it.
func (l *Log) Open() (outer Scope) {
	outer, l.Scope = l.Scope, Scope{floor: len(l.Writes)}
	return outer
}

// Keep returns to the outer scope, which takes over the inner one's writes.
// Each inner scope adds its own entry for a Var, so a loop of them would fill the log with
// repeats. Those are merged whenever the entries have doubled.
func (l *Log) Keep(outer Scope) {
	const mergeable = 64 // Fewer entries are not worth a pass.
	l.Scope = Scope{outer.floor, max(outer.distinct, l.distinct)}
	if len(l.Writes)-l.floor > 2*l.distinct+mergeable {
		l.merge()
	}
}

// merge leaves the scope one entry for each Var.
func (l *Log) merge() {
	all := l.Writes
	l.index.truncate(all, l.floor)
	l.Writes = all[:l.floor]
	for i := l.floor; i < len(all); i++ {
		w, first := &all[i], -1
		if w.shadows {
			first = l.find(w.Cell)
		}
		if first < l.floor {
			n := len(l.Writes)
			all[n], all[i] = all[i], all[n]
			l.Writes = all[:n+1]
			continue
		}
		if all[first].Shadowed = w.Shadowed; !l.InPlace {
			all[first].Version, w.Version = w.Version, all[first].Version
		}
		w.drop()
	}
	l.distinct = len(l.Writes) - l.floor
}
