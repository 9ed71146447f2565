package operations

import (
	"cmp"
	"context"

	"github.com/atomkit/atomkit/llsc"
	"github.com/atomkit/atomkit/mcas"
	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
	"github.com/atomkit/atomkit/universal/pqueue"
	"github.com/atomkit/atomkit/universal/queue"
	"github.com/atomkit/atomkit/universal/sortedmap"
)

func ignored(ctx context.Context, e *stmlite.Engine, r *ring.Queue[int], q *queue.Queue[int], w *llsc.Word, v *collections.Vector[int]) {
	r.TryEnqueue(1)          // want `r.TryEnqueue stores nothing if the queue is full or closed, and only its result says so: check it, or assign it to _`
	go r.Enqueue(ctx, 1)     // want `the context ends`
	r.EnqueueBatch(ctx, nil) // want `the context ends`
	r.Overwrite(1)           // want `the queue is closed`
	defer q.TryEnqueue(1)    // want `full or closed`
	q.Enqueue(ctx, 1)        // want `the context ends`
	v.Set(e, 3, 1)           // want `out of range`
	mcas.CAS()               // want `another value`
	_, link := w.LoadLinked()
	w.StoreConditional(link, 1) // want `another store came first`

	heap, _ := pqueue.New(1, 0, cmp.Compare[int])
	heap.Push(1) // want `the queue is full`
	tree, _ := sortedmap.New[int, int](1, 0, cmp.Compare)
	tree.Put(1, 1) // want `the map is full`
	jobs := collections.NewQueue[int](1)
	jobs.TryPut(e, 1)   // want `full or closed`
	jobs.Put(ctx, e, 1) // want `the context ends`
}

type index struct{ tree *sortedmap.Map[int, int] }

func newIndex() index { return index{sortedmap.NewGrowing[int, int](cmp.Compare)} }

func cannotFail(e *stmlite.Engine, r *ring.Queue[int], ix index, given *pqueue.Queue[int], v *collections.Vector[int]) {
	_ = r.TryEnqueue(1)
	r.TryDequeue()
	ix.tree.Put(1, 1)
	pqueue.NewGrowing(cmp.Compare[int]).Push(1)
	given.Push(1)
	collections.NewQueue[int](0).TryPut(e, 1)
	for i := range v.Len(e) {
		v.Set(e, i, 0)
	}
}

func mayBeUnbounded(e *stmlite.Engine, given *collections.Queue[int]) { given.TryPut(e, 1) }
