package workloads

import (
	"slices"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/packed"
)

// wholeCopy is Herlihy's lock-free construction, the paper's baseline: copy the
// whole object, change the copy, and swing one word to it. It has our LL/SC, our
// copy kernel and our backoff, so only the algorithm differs.
func wholeCopy(backsOff bool) construction {
	return func(object wordObject, initial plainMemory, goroutines int) (func(int, uint64) uint64, func() plainMemory) {
		kind := copying.For[uint64]().Kind(len(initial))
		buffers, spare := make([]plainMemory, goroutines+1), make([]alone[uint32], goroutines)
		buffers[goroutines] = initial
		for id := range spare {
			buffers[id], spare[id].v = make(plainMemory, len(initial)), uint32(id)
		}
		current := newAlone[packed.Word]()
		current.Init(uint32(goroutines))
		return func(id int, v uint64) uint64 {
				var delay backoff.Backoff
				for mine := buffers[spare[id].v]; ; {
					link := current.LoadLinked()
					kind.CopyScalars(copying.BlockOf(&mine[0]), copying.BlockOf(&buffers[link.Value()][0]))
					if current.Validate(link) {
						if result := applyTo(object, mine, v); current.StoreConditional(link, spare[id].v) {
							spare[id].v = link.Value()
							return result
						}
					}
					if backsOff {
						delay.Wait()
					}
				}
			}, func() plainMemory {
				return slices.Clone(buffers[current.LoadLinked().Value()])
			}
	}
}
