package largevar

// BorrowerTags returns the tag that the first borrowed slot stored last, and the
// one that it will pick next.
func (v *Var[T]) BorrowerTags() (last, next uint32) {
	q := &v.procs.Peek(v.procs.Len() / 2).State.tags
	return q.last, q.nodes[q.selectHead()].next
}
