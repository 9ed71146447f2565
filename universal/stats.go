package universal

// Stats counts what an object has done since it was made.
type Stats struct {
	Commits   uint64 // changes of the state, modulo 2^44; one may carry several operations
	Retries   uint64 // attempts beyond the first of each Do and View
	Helped    uint64 // calls that another goroutine's commit completed
	MaxRounds int    // the most attempts that one call took; 0 before the first commit or retry
}

// Stats returns the object's counts. It is wait-free. They are read one by one,
// and a call in progress may be missing from them.
func (o *Object[A, R]) Stats() Stats {
	s := Stats{Commits: o.core.bank.X.LoadLinked().Stores()}
	s.MaxRounds = int(min(s.Commits, 1)) // A call that needs no retry records nothing.
	for id := range o.procs.Len() {
		if slot := o.procs.Peek(id); slot != nil {
			s.Retries += slot.State.retries.Load()
			s.Helped += slot.State.helped.Load()
			s.MaxRounds = max(s.MaxRounds, int(slot.State.mostRounds.Load()))
		}
	}
	for i := range o.core.viewsThatRetried {
		if n := o.core.viewsThatRetried[i].Load(); n > 0 {
			s.Retries += n * uint64(i+1)
			s.MaxRounds = max(s.MaxRounds, i+2)
		}
	}
	return s
}
