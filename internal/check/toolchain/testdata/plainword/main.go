// Plainword has two real races with transactions of package words: a plain write beside a Load,
// and a plain read beside a Store.
package main

import (
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/stmlite/words"
)

var loaded, stored int

func main() {
	done := make(chan struct{})
	go func() {
		words.Atomically(func(tx *words.Tx) error { words.Store(tx, &stored, words.Load(tx, &loaded)); return nil })
		race.Hide()
		close(done)
		select {} // The detector may forget a goroutine that has ended.
	}()
	race.Hide()
	<-done
	race.Show()
	loaded = 1
	println(stored)
}
