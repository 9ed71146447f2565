package replica

import "errors"

// Verify is for tests. It brings a second copy up to date, and returns an error unless it
// equals the current one. Equal must only read. Other calls may run meanwhile, but Verify is not
// wait-free. It cannot see a fault from before the last time that a stall made a Do clone.
func (o *Object[T]) Verify(equal func(a, b T) bool) error {
	if equal == nil {
		panic("replica: equal is nil")
	}
	for {
		for place := o.spares.First(); place != nil; place = place.Next() {
			o.replaceIfPinned(place)
		}
		Do(o, func(T, bool) bool { return false }, false) // Now the spare has missed only this empty op.
		if place, spare := o.takeSpare(noLimit); place != nil {
			if compared, err := o.compare(place, spare, equal); compared {
				return err
			}
		}
	}
}

// replaceIfPinned swaps a spare that is being read for a clone of it. Otherwise the next Do
// would clone the current copy, and Verify compare that with itself.
func (o *Object[T]) replaceIfPinned(place *sparePlace[T]) {
	if v := place.State.Load(); v != nil && o.pinned(v) && v.taken.CompareAndSwap(0, 1) {
		var replacement *entry[T] // If clone panics, the spare is only dropped.
		defer func() { place.State.Store(replacement) }()
		replacement = newVersion(o.timedClone(v.value), v.seq.Load())
	}
}

func (o *Object[T]) compare(place *sparePlace[T], spare *entry[T], equal func(a, b T) bool) (compared bool, _ error) {
	p, now := o.pin()
	defer p.release()
	value, seq := spare.takeValue(), now.seq.Load()
	if from := spare.seq.Load(); from < seq {
		if !now.replayBefore(value, from) {
			place.State.Store(nil)
			return false, nil
		}
		now.operation.replay(value)
	}
	defer place.State.Store(newVersion(value, seq))
	if !equal(now.value, value) {
		return true, errors.New("replica: two copies differ after the same operations: an op is not deterministic, " +
			"an argument was changed, a Read wrote, or clone is not faithful")
	}
	return true, nil
}
