package mcas

// Forget drops what earlier calls have left for later ones, so that a schedule can be replayed.
func Forget() {
	scratches = newScratches()
	clear(statuses[:4])
}

// Thaw takes the step of a CAS that replaces frozen cells, and no other.
func Thaw(ops ...Op) { thaw(ops) }
