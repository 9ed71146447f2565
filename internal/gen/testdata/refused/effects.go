package refused

import (
	"fmt"
	"log"
	"math/rand/v2"
	"reflect"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

var (
	total    int
	table    = []int{1, 2, 3}
	registry = map[string]int{}
	mu       sync.Mutex
)

func Register(name string) { registry[name]++ }

type clock interface{ Now() time.Time }

type source interface{ next() int }

type sequence struct{ n int }

func (s *sequence) next() int {
	s.n++
	return s.n
}

//atomkit:waitfree
//atomkit:transactional
type Effects struct {
	n       int
	events  chan int
	now     func() time.Time
	onEvict func(int)
	newID   func() int
	clock   clock
	source  source
}

func NewEffects() *Effects {
	id := 0
	return &Effects{newID: func() int { id++; return id }}
}

func (e *Effects) Chain() { e.outer() }
func (e *Effects) outer() { inner(e.n) }
func inner(n int) {
	log.Print(n) // want WaitFreeEffects: I/O | TxEffects: I/O | in Effects.Chain, which calls Effects.outer, which calls inner | form irrevocable
}

func (e *Effects) All() {
	go func() {}()                      // want a new goroutine
	e.events <- 1                       // want a channel operation
	e.n = <-e.events                    // want a channel operation
	mu.Lock()                           // want a lock operation
	fmt.Println(e.n)                    // want I/O
	println()                           // want I/O
	e.n = time.Now().Second()           // want the clock
	e.n = rand.IntN(3)                  // want a random number
	e.n = total                         // want package variable total, which changes at effects.go
	total++                             // want package variable total
	e.n = registry["a"]                 // want package variable registry
	e.n = reflect.ValueOf(e.n).Len()    // want package reflect
	e.n = *(*int)(unsafe.Pointer(&e.n)) // want package unsafe
	e.n = e.now().Second()              // want reads a clock
	e.n = e.clock.Now().Second()        // want reads a clock
	e.onEvict(1)                        // want called for its effect
	e.n = e.newID()                     // want may be the function at effects.go
	e.n = e.source.next()               // want may be the method at effects.go
	row := table
	row[0] = 1 // want not the object's
	e.n = table[1] + len(fmt.Sprint(e.n))
}

func (e *Effects) Drain(visit func(int)) {
	visit(e.n) // want called for its effect
	e.n = 0
}

//atomkit:transactional
type Forms struct {
	n     int
	items []int
}

//atomkit:form snapshot
func (f *Forms) Reset() {
	f.n = 0 // want whose form is snapshot
}

//atomkit:form irrevocable
func (f *Forms) Report() {
	total += f.n
	fmt.Println(f.items, time.Now())
	go func() { f.n++ }() // want goroutine gets the object's memory
}

//atomkit:transactional Len // want is promoted
type Embeds struct{ sortable }

type sortable interface{ Len() int }

//atomkit:waitfree
type Locked struct {
	mu    sync.Mutex     // want a lock or an atomic
	count atomic.Int64   // want a lock or an atomic
	raw   unsafe.Pointer // want unsafe.Pointer
}
