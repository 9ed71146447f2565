package mcas

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// A late helper of the first CAS would take the second use of a box for the first.
func TestALargeSwapNeverGivesTheSameBoxTwice(t *testing.T) {
	o := Swap(new(Loc[[9]int]), [9]int{}, [9]int{8: 1})
	first, second := o.box(), o.box()
	assert.NotSame(t, first, second)
	assert.Equal(t, [9]int{8: 1}, valueOf[[9]int](second))
}
