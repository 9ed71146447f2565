package largevar

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// Line 11 of Figure 2 is the specification of the queues.
func TestPickedTagMeetsLine11(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 6).Draw(t, "N")
		q := newTagQueues(n)
		var read, picked []uint32
		var stored uint32
		lastN := func(tags []uint32) []uint32 { return tags[max(0, len(tags)-n):] }
		for range 20 * n {
			tag := uint32(rapid.IntRange(0, tagsFor(n)-1).Draw(t, "tag"))
			switch rapid.IntRange(0, 3).Draw(t, "announcement") {
			case 0: // The worst for the last N picked: it shortens the queue.
				tag = q.nodes[q.selectHead()].next
				fallthrough
			case 1, 2:
				q.read(tag)
				read = append(read, tag)
			}
			for _, tag := range lastN(read) {
				require.True(t, q.nodes[tag].inRead)
			}
			tag = q.pick()
			require.Less(t, int(tag), tagsFor(n))
			require.NotContains(t, slices.Concat(lastN(read), lastN(picked), []uint32{stored}), tag)
			picked = append(picked, tag)
			if rapid.Bool().Draw(t, "stored") {
				q.stored(tag)
				stored = tag
			}
		}
	})
}
