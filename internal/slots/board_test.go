package slots

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// nest keeps n requests posted at once, and returns those that a helper then finds.
func nest(b *Board[int], n int) (found []int) {
	if n == 0 {
		b.Help(func(r *int) { found = append(found, *r) })
		return found
	}
	b.Announce(&n, func(*int) { found = nest(b, n-1) })
	return found
}

func TestABoardShowsWhatIsPostedAndForgetsACrowd(t *testing.T) {
	var b Board[int]
	assert.Equal(t, []int{3, 2, 1}, nest(&b, 3))
	short := b.sheet.Load()
	assert.Equal(t, []int{1}, nest(&b, 1))
	assert.Same(t, short, b.sheet.Load())

	assert.Len(t, nest(&b, 100), 100)
	assert.Nil(t, b.sheet.Load())
	assert.False(t, b.Busy())
	assert.Equal(t, []int{2, 1}, nest(&b, 2))
}
