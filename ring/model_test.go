package ring

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestItBehavesAsASlice(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.IntRange(1, 11).Draw(t, "capacity")
		q := testkit.Must(New[int](capacity))
		q.startAt(rapid.Int64Range(-2, 0).Draw(t, "laps"), rapid.IntRange(0, capacity-1).Draw(t, "start"))
		if every := rapid.IntRange(-2, 2).Draw(t, "held"); every > 0 {
			q.holdBuffers(every)
		}
		first, next := q.tail.hint.Load(), 0
		var items []int
		var closed bool
		var gates []<-chan struct{} // that are still to open

		// These return what a blocking call does on a context that has ended.
		enqueue := func(item int) error {
			if closed {
				return ErrClosed
			} else if len(items) == capacity {
				return context.Canceled
			}
			items = append(items, item)
			return nil
		}
		dequeue := func() (item int, _ error) {
			if len(items) > 0 {
				item, items = items[0], items[1:]
				return item, nil
			} else if closed {
				return 0, ErrClosed
			}
			return 0, context.Canceled
		}
		t.Repeat(map[string]func(*rapid.T){
			"TryEnqueue": func(t *rapid.T) { next++; require.Equal(t, enqueue(next) == nil, q.TryEnqueue(next)) },
			"Enqueue":    func(t *rapid.T) { next++; require.Equal(t, enqueue(next), q.Enqueue(cancelled, next)) },
			"TryDequeue": func(t *rapid.T) {
				want, err := dequeue()
				got, ok := q.TryDequeue()
				require.Equal(t, []any{want, err == nil}, []any{got, ok})
			},
			"Dequeue": func(t *rapid.T) {
				want, wantErr := dequeue()
				got, err := q.Dequeue(cancelled)
				require.Equal(t, []any{want, wantErr}, []any{got, err})
			},
			"EnqueueBatch": func(t *rapid.T) {
				batch := rapid.SliceOfN(rapid.Int(), 0, 6).Draw(t, "batch")
				want, wantErr := 0, error(nil)
				for ; want < len(batch); want++ {
					if wantErr = enqueue(batch[want]); wantErr != nil {
						break
					}
				}
				n, err := q.EnqueueBatch(cancelled, batch)
				require.Equal(t, []any{want, wantErr}, []any{n, err})
			},
			"DequeueBatch": func(t *rapid.T) {
				dst := make([]int, rapid.IntRange(0, 6).Draw(t, "room"))
				want, wantErr := make([]int, len(dst)), error(nil)
				if len(items) == 0 && len(dst) > 0 {
					_, wantErr = dequeue()
				}
				taken := copy(want, items)
				items = items[taken:]
				n, err := q.DequeueBatch(cancelled, dst)
				require.Equal(t, []any{taken, want, wantErr}, []any{n, dst, err})
			},
			"Overwrite": func(t *rapid.T) {
				want := 0
				if next++; !closed && len(items) == capacity {
					items, want = items[1:], 1
				}
				dropped, err := q.Overwrite(next)
				require.Equal(t, []any{want, enqueue(next)}, []any{dropped, err})
			},
			"Close": func(t *rapid.T) {
				if rapid.IntRange(0, 20).Draw(t, "close") == 20 {
					closed = true
					q.Close()
				}
			},
			"Ready":       func(*rapid.T) { gates = append(gates, q.Ready()) },
			"stale hints": func(*rapid.T) { q.setHints(first) },
			"": func(t *rapid.T) {
				require.Equal(t, []any{len(items), capacity, closed}, []any{q.Len(), q.Cap(), q.Closed()})
				for _, g := range gates {
					require.Equal(t, closed || len(items) > 0, isOpen(g))
				}
				gates = slices.DeleteFunc(gates, isOpen)
			},
		})
	})
}
