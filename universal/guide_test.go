package universal_test

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

type Seats struct {
	owner   universal.Map[int, string]
	waiting universal.Vector[string]
	object  *universal.Object[any, any]
}

func NewSeats() (s *Seats, err error) {
	var l universal.Layout
	s = &Seats{owner: universal.NewMap[int, string](&l), waiting: universal.NewVector[string](&l)}
	s.object, err = universal.New(&l)
	return s, err
}

type booking struct {
	*Seats
	seat int
	name string
}

func book(m *universal.Mem, b booking) bool {
	if _, taken := b.owner.Get(m, b.seat); taken {
		b.waiting.Append(m, b.name)
		return false
	}
	b.owner.Set(m, b.seat, b.name)
	return true
}

func (s *Seats) Book(seat int, name string) bool {
	return universal.Do(s.object, book, booking{s, seat, name})
}

func (s *Seats) Waiting() int {
	return universal.View(s.object, func(m *universal.Mem, s *Seats) int { return s.waiting.Len(m) }, s)
}

func (s *Seats) Print(w io.Writer) {
	s.object.Read(func(m *universal.Mem) {
		for seat, name := range s.owner.All(m) {
			fmt.Fprintln(w, seat, name)
		}
	})
}

type node struct {
	name string
	next universal.Ref[node]
}

func push(m *universal.Mem, nodes universal.Pool[node], top universal.Cell[universal.Ref[node]], name string) {
	r, _ := nodes.Alloc(m) // A growing pool always has a node.
	nodes.Set(m, r, node{name, top.Get(m)})
	top.Set(m, r)
}

func TestTheGuideShowsTheCodeAbove(t *testing.T) {
	source := string(testkit.Must(os.ReadFile("guide_test.go")))
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(string(testkit.Must(os.ReadFile("../docs/universal.md"))), -1)
	require.Len(t, blocks, 5)
	for _, block := range blocks[1:] { // The first is the sequential type.
		assert.Contains(t, source, block[1])
	}
}

func TestTheGuidesCodeWorks(t *testing.T) {
	s := testkit.Must(NewSeats())
	assert.Equal(t, []any{true, false, 1}, []any{s.Book(7, "first"), s.Book(7, "second"), s.Waiting()})
	var out strings.Builder
	s.Print(&out)
	assert.Equal(t, "7 first\n", out.String())

	var l universal.Layout
	nodes, top := universal.NewGrowingPool[node](&l), universal.NewCell[universal.Ref[node]](&l)
	inside(waitFree.must(t, &l, universal.Config{}), func(m *universal.Mem) {
		push(m, nodes, top, "below")
		push(m, nodes, top, "above")
		assert.Equal(t, "below", nodes.Get(m, nodes.Get(m, top.Get(m)).next).name)
	})
}
