//go:build atomkit_sched

package universal_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// A word is a row of distinct letters in one sort of growing memory. With blocks of one word,
// its third letter adds a level to the tree.
type word interface {
	push(m *universal.Mem, letter int)
	pop(m *universal.Mem) // the first letter
	letters(m *universal.Mem) []int
}

type vectorWord struct{ universal.Vector[int] }

func (w vectorWord) push(m *universal.Mem, letter int) { w.Append(m, letter) }
func (w vectorWord) pop(m *universal.Mem)              { w.Slice(m, 1, w.Len(m)) }

func (w vectorWord) letters(m *universal.Mem) (all []int) {
	for _, letter := range w.All(m) {
		all = append(all, letter)
	}
	return all
}

// A mapWord has the letters by their number, from first on.
type mapWord struct {
	universal.Map[int, int]
	first universal.Cell[int]
}

func (w mapWord) push(m *universal.Mem, letter int) { w.Set(m, w.first.Get(m)+w.Len(m), letter) }

func (w mapWord) pop(m *universal.Mem) {
	w.Delete(m, w.first.Get(m))
	w.first.Set(m, w.first.Get(m)+1)
}

func (w mapWord) letters(m *universal.Mem) (all []int) {
	for i := range w.Len(m) {
		letter, _ := w.Get(m, w.first.Get(m)+i)
		all = append(all, letter)
	}
	return all
}

// A poolWord is a list, from the last letter to the first.
type poolWord struct {
	universal.Pool[letterNode]
	last universal.Cell[universal.Ref[letterNode]]
}

type letterNode struct {
	letter int32
	before universal.Ref[letterNode]
}

func (w poolWord) push(m *universal.Mem, letter int) {
	r, _ := w.Alloc(m)
	w.Set(m, r, letterNode{int32(letter), w.last.Get(m)})
	w.last.Set(m, r)
}

func (w poolWord) pop(m *universal.Mem) {
	var second universal.Ref[letterNode]
	first := w.last.Get(m)
	for next := w.Get(m, first).before; !next.IsNil(); next = w.Get(m, first).before {
		second, first = first, next
	}
	if w.Free(m, first); second.IsNil() {
		w.last.Set(m, second)
	} else {
		w.Set(m, second, letterNode{letter: w.Get(m, second).letter})
	}
}

func (w poolWord) letters(m *universal.Mem) (all []int) {
	for r := w.last.Get(m); !r.IsNil(); r = w.Get(m, r).before {
		all = append([]int{int(w.Get(m, r).letter)}, all...)
	}
	return all
}

type speller struct {
	word
	run    *sched.Run
	object *universal.Object[any, any]
}

// spell checks, in doomed attempts too, that each letter is one.
func (s *speller) spell(m *universal.Mem, _ int) (text string) {
	for _, letter := range s.letters(m) {
		if letter < 'a' || letter > 'z' || strings.ContainsRune(text, rune(letter)) {
			s.run.Failf("an attempt saw %d after %q", letter, text)
		}
		text += string(rune(letter))
	}
	return text
}

type wordOp = history.Op[*speller, string]

// edit pushes each letter of script, pops for each "-", and panics at a "!". It returns the word.
func edit(script string) wordOp {
	return history.Exact(script, func(s *speller) (result string) {
		if p := testkit.Recovered(func() {
			result = universal.Do(s.object, func(m *universal.Mem, script string) string {
				for _, c := range script {
					switch {
					case c == '!':
						panic("undo")
					case c != '-':
						s.push(m, int(c))
					case s.spell(m, 0) != "":
						s.pop(m)
					}
				}
				return s.spell(m, 0)
			}, script)
		}); p != nil {
			return fmt.Sprint(p)
		}
		return result
	}, func(text *string) string {
		if strings.HasSuffix(script, "!") {
			return "undo"
		}
		for _, c := range script {
			if c != '-' {
				*text += string(c)
			} else if *text != "" {
				*text = (*text)[1:]
			}
		}
		return *text
	})
}

var (
	viewWord = history.Exact("view", func(s *speller) string { return universal.View(s.object, s.spell, 0) },
		func(text *string) string { return *text })
	readWord = history.Exact("read", func(s *speller) (text string) {
		s.object.Read(func(m *universal.Mem) { text = s.spell(m, 0) })
		return text
	}, func(text *string) string { return *text })
)

func TestSchedulesOfGrowingMemory(t *testing.T) {
	for sort, declare := range map[string]func(*universal.Layout) word{
		"Vector": func(l *universal.Layout) word { return vectorWord{universal.NewVector[int](l)} },
		"Map": func(l *universal.Layout) word {
			return mapWord{universal.NewMap[int, int](l).WithHash(func(k int) uint64 { return uint64(k * 6 % 7) }), universal.NewCell[int](l)}
		},
		"Pool": func(l *universal.Layout) word {
			return poolWord{universal.NewGrowingPool[letterNode](l), universal.NewCell[universal.Ref[letterNode]](l)}
		},
	} {
		var l universal.Layout
		w := declare(&l)
		for name, c := range map[string]struct {
			tries   int
			before  string
			threads [][]wordOp
		}{
			"writers": {1, "ab", [][]wordOp{{edit("c"), edit("--")}, {edit("-"), edit("de")}}},
			"readers": {1, "ab", [][]wordOp{{viewWord, readWord}, {edit("c"), edit("--"), edit("-"), edit("d")}}},
			"tall":    {1, "abcdef-", [][]wordOp{{edit("-")}, {edit("-"), edit("g")}}},
			"helpers": {0, "ab", [][]wordOp{{edit("c-")}, {edit("d---!")}, {readWord, edit("--")}}},
		} {
			t.Run(sort+"/"+name, func(t *testing.T) {
				preemptions := 1
				if sort == "Vector" && name == "readers" {
					preemptions = 2
				}
				sched.Explore(t, history.Program[*speller, string]{
					New: func(r *sched.Run) *speller {
						r.Patience = c.tries
						return &speller{w, r, testkit.Must(universal.NewWaitFree[any, any](&l,
							universal.Config{Procs: len(c.threads), BlockWords: 1, MaxDirty: 4, CopyBlocks: 8}))}
					},
					Before:  []wordOp{edit(c.before)},
					Threads: c.threads,
					After:   []wordOp{edit("z"), viewWord},
				}.Scenario(), sched.Exhaustive(preemptions), sched.PCT(1500, 8), sched.Freeze(1))
			})
		}
	}
}
