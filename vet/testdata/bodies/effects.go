package bodies

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

func effects(w io.Writer, ch chan int, mu *sync.Mutex, hits *atomic.Int64, cancel context.CancelFunc) {
	do(func(tx *Tx) {
		fmt.Println(x.Get(tx)) // want `fmt.Println \(I/O\) is repeated whenever a body runs again: move it into tx.OnCommit, or make the body Irrevocable$`
		fmt.Fprint(w, 1)       // want `I/O`
		log.Print(1)           // want `I/O`
		println()              // want `I/O`
		os.Remove("f")         // want `I/O`
		ch <- 1                // want `a channel operation`
		use(<-ch)              // want `a channel operation`
		for range ch {         // want `a channel operation`
		}
		select { // want `a channel operation`
		case ch <- 1:
		case <-ch:
		}
		cancel()                  // want `a channel operation`
		go fmt.Println()          // want `a new goroutine`
		go func() { ch <- 1 }()   // want `a new goroutine`
		mu.Lock()                 // want `a lock operation`
		defer mu.Unlock()         // want `a lock operation`
		hits.Add(1)               // want `an atomic operation`
		tx.Await(hits.Load() > 0) // want `hits.Load \(an atomic operation\) cannot wake Await`
		say := fmt.Println
		say() // want `say \(I/O\)`
	})
}

func write(w io.Writer) { fmt.Fprint(w, "text") }

func noEffects(stopped *atomic.Bool, once *sync.Once, later *stmlite.Var[func(int)]) {
	do(func(tx *Tx) {
		var text strings.Builder
		var buffer bytes.Buffer
		fmt.Fprintf(&text, "%d", x.Get(tx))
		write(&text)
		_ = json.NewEncoder(&buffer).Encode(1)
		for lines := bufio.NewScanner(strings.NewReader("a")); lines.Scan(); {
		}
		hash := fnv.New64()
		hash.Write(nil)
		use(fmt.Sprint(1), time.Now(), rand.IntN(6), stopped.Load(), ctx.Err())
		select {
		case <-ctx.Done():
		default:
		}
		once.Do(func() { println() })
		later.Set(tx, func(n int) { println(n) })
		tx.OnCommit(func() { println() })
		afterwards(tx, func() { println() })
	})
}

func afterwards(tx *Tx, fn func()) { tx.OnCommit(fn) }

func report(tx *Tx) { fmt.Println(x.Get(tx)) }

func irrevocable(forms []stmlite.Form) {
	runs, options := 0, stmlite.Options{Form: stmlite.Irrevocable}
	_ = stmlite.Run(ctx, engine, options, func(tx *Tx) error { runs++; report(tx); return nil })
	var late stmlite.Options
	late.Form = stmlite.Irrevocable
	_ = stmlite.Run(ctx, engine, late, func(*Tx) error { println(); return nil })
	in(engine, stmlite.Irrevocable, func(*Tx) { runs++; println() })
	in(engine, forms[0], func(*Tx) { println() })
	in(engine, stmlite.Snapshot, func(*Tx) { println() }) // want `I/O`
	do(func(tx *Tx) {
		println() // want `I/O`
		in(tx, stmlite.Irrevocable, func(tx *Tx) { runs++; report(tx) })
	})
	_ = engine.Atomically(func(tx *Tx) error {
		err := stmlite.Run(ctx, tx, options, func(*Tx) error { return nil })
		println()
		return err
	})
	in(engine, stmlite.Irrevocable, func(*Tx) {
		_ = stmlite.Atomically(func(*Tx) error { println(); return nil }) // want `I/O`
	})
}

// Each of these is reached in another way.

func helper(n int) {
	if n > 0 {
		helper(n - 1)
	}
	println() // want `I/O.* \(reached from effects.go:\d+\)`
}

func twice() { println() } // want `I/O` `I/O`

type logger interface{ note() }

type service struct{ hook func() }

func (service) note()          { println() }             // want `I/O`
func (service) body(*Tx) error { println(); return nil } // want `I/O`

func generic[T any](T) { println() } // want `I/O`

func numbers(yield func(int) bool) { println() } // want `I/O`

func factory(fn func()) func(*Tx) error {
	println()
	return func(*Tx) error { fn(); return nil }
}

func first(alternatives ...func(*Tx) error) error {
	return engine.Atomically(func(tx *Tx) error { return tx.OrElse(alternatives...) })
}

func reached() {
	s := service{hook: func() { println() }} // want `I/O`
	closure := func() { println() }          // want `I/O`
	var recursive func(int)
	recursive = func(n int) { println(); recursive(n) } // want `I/O`
	var l logger = s
	do(func(tx *Tx) {
		helper(3)
		twice()
		twice()
		s.hook()
		closure()
		recursive(1)
		l.note()
		generic[int](1)
		for range numbers {
		}
		slices.SortFunc([]int{}, func(a, b int) int { println(); return 0 })             // want `I/O`
		items.Update(tx, "a", func(int, bool) (int, bool) { println(); return 0, true }) // want `I/O`
	})
	_ = engine.Atomically(s.body)
	_ = engine.Atomically(factory(func() { println() }))                                 // want `I/O`
	_ = first(factory(func() { println() }))                                             // want `I/O`
	items.Update(engine, "a", func(int, bool) (int, bool) { println(); return 0, true }) // want `I/O.*: do it after the call has returned`
	collections.NewTreeMapFunc[int, int](func(a, b int) int { println(); return 0 })     // want `I/O`
}

// Exported has no caller here.
func Exported(tx *Tx, total *int) {
	*total += x.Get(tx)
	println() // want `I/O`
}
