package words

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The sizes have no index, fewer buckets than records, and more.
func TestUnderYieldsTheEntriesOfARecord(t *testing.T) {
	for _, n := range []int{searchable, 100, 2 * len(table)} {
		var l log[update]
		cells, want := make([]int, n), map[record][]address{}
		for i := range cells {
			h := hash(i%5*len(table) + i/5%(n/7))
			l.add(address(&cells[i]), h)
			if r := h.record(); r < 50 {
				want[r] = append(want[r], address(&cells[i]))
			}
		}
		for r := range record(50) {
			var got []address
			for e := range l.under(r) {
				got = append(got, e.at)
			}
			assert.ElementsMatch(t, want[r], got)
		}
	}
}

// Long chains would make a large transaction quadratic.
func TestNoStrideMakesLongChains(t *testing.T) {
	cells := make([]int, 1<<20)
	for stride := 1; stride <= 1<<10; stride *= 2 {
		var l log[uint64]
		for i := 0; i < min(len(cells), stride<<15); i += stride {
			l.add(address(&cells[i]), hashOf(address(&cells[i])))
		}
		steps := 0
		for _, e := range l.entries {
			for ; e.chain != 0; e = l.entries[e.chain-1] {
				steps++
			}
		}
		assert.Less(t, steps, 4*len(l.entries), "stride %d", stride)
	}
}
