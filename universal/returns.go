package universal

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/panics"
	"github.com/atomkit/atomkit/internal/shared"
)

// A returns is a return block (RET): what became of each slot's last announced
// call. It is part of the object's state, and is copied on write and recycled
// as blocks are. A nil block has only zero entries.
//
// Callers read these blocks without a valid link. That is safe because a block
// is only ever overwritten from one that was current later than it was. So once
// a commit has applied a call, any block fetched afterwards holds its outcome,
// and goes on holding it until the caller announces again.
type returns[R any] struct {
	entries []entry[R]    // by rank; the slice itself never changes
	help    shared.Uint32 // the rank to help first
}

type entry[R any] struct {
	outcome copying.Box[outcome[R]]
	// applied is the number of the call that outcome belongs to. It may be set
	// by an attempt that then fails, so it counts only under a valid link.
	applied shared.Uint64
	// copied is what applied was in a committed block. It is true wherever it is seen.
	copied shared.Uint64
}

type outcome[R any] struct {
	result R
	panic  *panics.Caught // nil if the operation returned
}

func returnsOf[R any](r *root) *returns[R] {
	return copying.Only[returns[R]](r.links[returnsLink].Load())
}

func (r *returns[R]) len() int {
	if r == nil {
		return 0
	}
	return len(r.entries)
}

func (r *returns[R]) isApplied(rank int, seq uint64) bool {
	return rank < r.len() && r.entries[rank].applied.Load() == seq
}

func (r *returns[R]) isCopied(rank int, seq uint64) bool {
	return rank < r.len() && r.entries[rank].copied.Load() == seq
}

// resized returns r if it has room for a copy of src and for so many ranks, and
// otherwise a new block.
func (r *returns[R]) resized(src *returns[R], ranks int) *returns[R] {
	n := max(src.len(), ranks)
	if r.len() >= n {
		return r
	}
	return &returns[R]{entries: make([]entry[R], n)}
}

func (r *returns[R]) copyFrom(src *returns[R], outcomes copying.Copier[outcome[R]]) {
	var help uint32
	if src != nil {
		help = src.help.Load()
	}
	r.help.Store(help)
	for i := range r.entries {
		to := &r.entries[i]
		if i >= src.len() {
			to.applied.Store(0) // A failed attempt may have set it.
			continue
		}
		from := &src.entries[i]
		outcomes.Move(&to.outcome, &from.outcome)
		set(&to.applied, from.applied.Load())
		set(&to.copied, from.copied.Load())
	}
}

func (r *returns[R]) markCopied() {
	for i := range r.entries {
		set(&r.entries[i].copied, r.entries[i].applied.Load())
	}
}

// set skips the store, which is a full fence, if the value is there already.
func set(x *shared.Uint64, v uint64) {
	if x.Load() != v {
		x.Store(v)
	}
}
