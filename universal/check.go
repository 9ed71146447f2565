package universal

import "github.com/atomkit/atomkit/internal/checking"

// This file is used only under the build tag atomkit_check; see docs/checking.md.

// runTwice is op(m, arg) with an extra run before it. Both belong to one attempt, so they see one
// version, and are abandoned only where a single run could have been, or would have failed to commit.
func runTwice[A, R any](m *Mem, op func(*Mem, A) R, arg A) R {
	// An operation that recovers from being abandoned may return anything. But try drops every
	// panic of an abandoned attempt, so also that of a difference.
	return checking.Operation("universal", func() R { return op(m, arg) }, m.dropDraft)
}

// dropDraft undoes all that the attempt has written, and keeps its link.
func (m *Mem) dropDraft() {
	if m.access != wrote {
		return
	}
	if m.lent {
		m.takeBack()
	}
	m.access, m.writeKey = mayWrite, 0
	m.load()
	m.validate()
}
