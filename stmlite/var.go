package stmlite

import "github.com/atomkit/atomkit/stmlite/internal/core"

// A Var is a transactional variable. The zero value holds T's zero value, so a Var
// can be a field or an element. It must not be copied after first use.
type Var[T any] struct {
	v core.Var[T] // first, where package collections finds it
}

// NewVar returns a Var that holds value.
func NewVar[T any](value T) *Var[T] {
	v := new(Var[T])
	v.v.Inline.V = value
	return v
}

// Init sets the value of a Var that is not shared yet. It panics if a transaction has
// used v.
func (v *Var[T]) Init(value T) {
	if v.v.Binding.Load() != nil {
		panic(lateInit)
	}
	v.v.Inline.V = value
}

// Get returns the value of v in tx.
func (v *Var[T]) Get(tx *Tx) (value T) {
	b := v.v.Binding.Load()
	if !tx.owns(b) {
		return v.getSlow(tx)
	}
	// This is core.Shortcut.
	log, word := &tx.log, v.v.Word.Load()
	if word < log.Below || log.Wrote(word) {
		value = core.CopierOf[T](b).Load(&v.v.Inline.V)
		// The owner comes before the second look at the word: a commit that tore the copy has
		// either not let go of the Var yet, or has changed its word.
		if v.v.Owner.Load() != nil {
			return v.getSlow(tx)
		}
		if v.v.Word.Load() != word || log.Mask != 0 && log.Guard.Load()&log.Mask != log.Want {
			return v.getSlow(tx)
		}
	} else if n := v.v.Versions.Load(); n != nil && n.SettledBelow(log.StampBelow) && log.Except&v.v.Bit() == 0 {
		value, word = *core.ValueOf[T](core.VersionOf(n)), n.Stamp
	} else {
		return v.getSlow(tx)
	}
	if len(log.Reads) >= cap(log.Reads) {
		return v.getSlow(tx)
	}
	log.Reads = append(log.Reads, core.Read{Cell: &v.v.Cell, Version: word})
	return value
}

func (v *Var[T]) getSlow(tx *Tx) (value T) {
	b := v.v.Binding.Load()
	if !tx.owns(b) {
		b = v.bind(tx)
	}
	for range core.MostAgain {
		word := v.v.Word.Load()
		value = core.CopierOf[T](b).Load(&v.v.Inline.V)
		switch version, verdict := tx.txn.Read(&v.v.Cell, word); {
		case version != nil:
			return *core.ValueOf[T](version)
		case verdict == core.OK:
			return value
		case verdict != core.Again:
			tx.fail(verdict)
		}
	}
	tx.fail(core.Conflict) // Or a Var that never rests could keep it in one attempt for ever.
	return value
}

// Set sets the value of v in tx. Others see it once tx has committed.
func (v *Var[T]) Set(tx *Tx, value T) {
	if !tx.owns(v.v.Binding.Load()) {
		v.bind(tx)
	}
	if tx.readOnly {
		tx.unwind(wroteInSnapshot)
	}
	switch version, verdict := tx.txn.Write(&v.v.Cell); {
	case version != nil:
		*core.ValueOf[T](version) = value
	case verdict == core.OK:
		core.CopierOf[T](v.v.Binding.Load()).Store(&v.v.Inline.V, value)
	default:
		tx.fail(verdict)
	}
}

// owns is the one test on the path of Get and Set; bind sorts out why it failed.
func (tx *Tx) owns(b *core.Binding) bool { return b != nil && tx != nil && b.Domain == tx.live }

func (v *Var[T]) bind(tx *Tx) *core.Binding {
	tx.check()
	b := core.Bind(tx.live, &v.v)
	if b.Domain != tx.live {
		panic(otherEngine)
	}
	return b
}

// See "Inlining" in docs/architecture.md.
var _, _ = (*Var[int]).Get, (*Var[int]).Set
