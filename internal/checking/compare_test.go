package checking

import (
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"math"
	"runtime/debug"
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
)

type (
	node struct {
		n    int
		next *node
	}
	// seeded is an abstract type, whose representation is random.
	seeded struct {
		Name string
		seed maphash.Seed
	}
	tracedError struct{ stack []byte }
)

func (*seeded) Method()            {}
func (*tracedError) Error() string { return "traced" }

func TestWhatCorrectRunsMayDifferIn(t *testing.T) {
	for name, run := range map[string]func() any{
		"nil":      func() any { return nil },
		"pointer":  func() any { return &node{1, &node{n: 2}} },
		"NaN":      func() any { return []any{math.NaN(), float32(math.NaN()), complex(math.NaN(), 1)} },
		"func":     func() any { n := 0; return func() int { n++; return n } },
		"channel":  func() any { return make(chan int) },
		"error":    func() any { return errors.Join(errors.New("a"), fmt.Errorf("b: %w", io.EOF)) },
		"nil type": func() any { return error((*tracedError)(nil)) },
		"trace":    func() any { return &tracedError{debug.Stack()} },
		"address": func() any {
			p := new(node)
			return []any{fmt.Errorf("%p", p), fmt.Sprint(node{1, p}), uintptr(unsafe.Pointer(p)), unsafe.Pointer(p)}
		},
		"keys": func() any { return map[any]int{new(1): 1, math.NaN(): 2, "a": 3} },
		"seed": func() any { return &seeded{"a", maphash.MakeSeed()} },
		"ring": func() any { n := new(node); n.next = n; return n },
		"in itself": func() any {
			list, m := make([]any, 2), map[int]any{}
			list[0], list[1], m[0] = list, m, m
			return list
		},
	} {
		a := run()
		b := run()
		assert.Empty(t, difference(a, b, 0), name)
	}
}

func TestADifferenceIsNamed(t *testing.T) {
	for want, pair := range map[string][2]any{
		"result: 1, then 2":                  {1, 2},
		"result: true, then false":           {true, false},
		"result: NaN, then 1":                {math.NaN(), 1.0},
		"result: (0+1i), then (0+2i)":        {1i, 2i},
		`result: "0x1", then "0x2"`:          {"0x1", "0x2"},
		`result: "EOF", then "run 2"`:        {io.EOF, errors.New("run 2")},
		"result is nil: true, then false":    {nil, io.EOF},
		"result's type: int, then uint8":     {1, byte(1)},
		"result.next.n: 1, then 2":           {node{0, &node{n: 1}}, node{0, &node{n: 2}}},
		`result.Name: "a", then "b"`:         {&seeded{Name: "a"}, &seeded{Name: "b"}},
		"result's length: 1, then 2":         {[]int{1}, []int{1, 1}},
		"result[1]: 2, then 3":               {[2]int{1, 2}, [2]int{1, 3}},
		"result[a]: 1, then 2":               {map[string]int{"a": 1}, map[string]int{"a": 2}},
		"result[a] is in one only":           {map[string]int{"a": 1}, map[string]int{"b": 1}},
		"result[0] is nil: true, then false": {[]func(){nil}, []func(){func() {}}},
	} {
		for _, l := range []leeway{0, anyOrder | anyTime} {
			assert.Equal(t, want, difference(pair[0], pair[1], l))
		}
	}
}

func TestLeeway(t *testing.T) {
	long := make([]int, 100_000)
	for i := range long {
		long[i] = i
	}
	reversed, now := slices.Clone(long), time.Now()
	slices.Reverse(reversed)
	for _, c := range []struct {
		a, b  any
		needs leeway
	}{{[]int{1, 2}, []int{2, 1}, anyOrder}, {long, reversed, anyOrder}, {now, now.Add(1), anyTime}, {&now, new(now.Add(1)), anyTime}, {time.Second, time.Hour, anyTime}} {
		assert.Empty(t, difference(c.a, c.b, c.needs))
		assert.NotEmpty(t, difference(c.a, c.b, ^c.needs))
	}
}

// With -race, a look at the data would be reported. Without it, a look at the map may crash.
func TestSharedDataIsNotRead(t *testing.T) {
	n, list, m, done := new(node), make([]int, 1), map[int]int{}, make(chan bool)
	go func() {
		for i := range 1000 {
			n.n, list[0], m[i] = i, i, i
		}
		close(done)
	}()
	for range 1000 {
		assert.Empty(t, difference([]any{n, list, m}, []any{n, list, m}, 0))
	}
	<-done
}
