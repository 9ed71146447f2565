package bodies

import "github.com/atomkit/atomkit/stmlite/words"

type link struct {
	n    int
	next *link
}

func onWords(count *int, top **link) (sum, n int) {
	_ = words.Atomically(func(tx *words.Tx) error {
		if words.Load(tx, count) == 0 {
			tx.Retry()
		} else {
			n = words.Load(tx, count)
		}
		fresh := &link{}
		fresh.next = words.LoadPointer(tx, top)
		words.StorePointer(tx, top, fresh)
		words.Store(tx, &fresh.next.n, 1)

		words.Store(tx, count, *count+1)                            // want `this plain access to \*count is no part of the transaction`
		*top = nil                                                  // want `plain access to \*top`
		fresh.next.n = 2                                            // want `write to fresh.next.n`
		sum += n                                                    // want `sum carries over.*reset it first in the function`
		println()                                                   // want `I/O.*do it after the call`
		return words.Run(ctx, func(*words.Tx) error { return nil }) // want `words.Run starts a separate transaction inside a body: pass the Tx on, or call it afterwards`
	})
	return sum, n
}
