package slots

// AnyHeld looks at the homes one by one, and reports whether it finds one held.
func (h *Homes[S]) AnyHeld() bool {
	for s := h.newest.Load(); s != nil; s = s.older {
		if s.held.Load() != 0 {
			return true
		}
	}
	return false
}
