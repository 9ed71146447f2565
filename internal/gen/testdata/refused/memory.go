package refused

import (
	"bytes"
	"container/heap"
	"container/list"
	"fmt"
	"math/big"
	"sort"
	"strconv"
)

type node struct {
	next *node
	key  int
}

var sentinel = &node{}

//atomkit:transactional
type Linked struct {
	head   *node
	items  []int
	text   []byte
	any    any
	later  func() int
	list   *list.List
	buffer bytes.Buffer
	sum    *big.Int
	heap   numbers
}

type numbers []int

func (n numbers) Len() int           { return len(n) }
func (n numbers) Less(i, j int) bool { return n[i] < n[j] }
func (n numbers) Swap(i, j int)      { n[i], n[j] = n[j], n[i] }
func (n *numbers) Push(x any)        { *n = append(*n, x.(int)) }
func (n *numbers) Pop() any          { return nil }

func (l *Linked) Add(key int)    { l.items = append(l.items, key) }
func (l *Linked) Front() *node   { return l.head }      // want a pointer into the object leaves it
func (l *Linked) Self() *Linked  { return l }           // want a pointer into the object leaves it
func (l *Linked) First() *int    { return &l.items[0] } // want a pointer into the object leaves it
func (l *Linked) Insert(n *node) { l.head = n }         // want parameter n holds a pointer
func (l *Linked) Boxed() any     { return l.items }     // want goes into an interface

func (l *Linked) Each(visit func(*node)) { visit(l.head) } // want a pointer into the object leaves it

func (l *Linked) Count(into map[int]int) { into[0] = len(l.items) } // want writes through parameter into

func (l *Linked) Others() {
	l.head = sentinel                              // want package variable sentinel is mixed
	l.any = l.head                                 // want goes into an interface
	l.any.(*node).key++                            // want may lead into the object
	l.any.([]int)[0]++                             // want not the object's
	l.later = func() int { return l.head.key }     // want a closure outlives the call
	l.list.PushBack(1)                             // want only carries
	l.buffer.WriteByte(0)                          // want gets the object's memory
	l.sum.Add(l.sum, big.NewInt(1))                // want only carries
	heap.Push(&l.heap, 1)                          // want heap.Push gets the object's memory | replica
	sort.Sort(sort.Reverse(numbers(l.items)))      // want sort.Reverse gets the object's memory
	l.text = strconv.AppendInt(l.text, 1, 10)      // want gets the object's memory
	_ = fmt.Sprint(l.head)                         // want a pointer into the object leaves it
	l.sum = new(big.Int).Add(l.sum, big.NewInt(1)) // This makes a new number, and so is right.
}

type side struct{ levels []int }

//atomkit:waitfree
type Owned struct {
	a, b       []int
	m, n       map[int]int
	rows       [][]int
	array      [4]int
	bids, asks side
}

func (o *Owned) Write() {
	o.a[0], o.b[0], o.m[0], o.n[0], o.bids.levels[0], o.asks.levels[0] = 1, 1, 1, 1, 1, 1
}

func (o *Owned) Share() {
	o.a = o.b[1:]   // want two fields may come to share
	o.m = o.n       // want two fields may come to share
	o.bids = o.asks // want two fields may come to share
	both := make([]int, 1)
	o.a = both
	o.b = both       // want two fields may come to share
	o.a = o.array[:] // want two fields may come to share
}

func (o *Owned) Inside() {
	o.rows[0][0] = 1     // want inside an element | transactional
	sort.Ints(o.rows[0]) // want inside an element
	row := o.rows[1]
	copy(row, o.rows[0]) // want inside an element
}

//atomkit:waitfree
type Pointing struct {
	head *node // want holds a pointer to a type of this package | transactional
	n    int
	at   *int
}

func (p *Pointing) Keep() {
	n := &p.n // want a pointer into the object is kept
	p.at = n
}

//atomkit:waitfree
type Mixing struct{ own side }

func (m *Mixing) Either(mine bool) {
	s := &side{} // want both to a field of the object and to something else
	if mine {
		s = &m.own
	}
	s.levels = nil
}
