package ring

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
)

// Two CPUs that work on neighbouring cells take each other's cache lines at every step, which
// makes both ten times slower. So a call that meets another stands back for some microseconds,
// and lets it get ahead. That pays only in a stream of items, and elsewhere is a mere delay, so
// each end learns which it is in. None of this is needed for safety or for progress.
type pace struct {
	misses shared.Uint32 // pauses in a row in which little moved
	skips  shared.Uint32 // chances to let pass before the next; a lost update does no harm

	watching shared.Uint32 // 1 while a blocking call holds spinner
	spinner  backoff.Spinner
}

// standBack pauses unless that has not paid of late. It reports whether items streamed meanwhile.
func (q *Queue[T]) standBack(e *end) (streaming bool) {
	const mostPauses, enough, mostMisses = 384, 8, 8
	if shared.Scheduled {
		return false // The scheduler can already run the others for any time here.
	}
	p := &e.pace
	if skips := p.skips.Load(); skips > 0 {
		p.skips.StoreRelease(skips - 1)
		return false
	}
	before := q.head.hint.Load() + q.tail.hint.Load()
	backoff.Pause(min(mostPauses, len(q.cells)/2)) // An item takes about as long as a pause.
	misses := uint32(0)
	if streaming = int64(q.head.hint.Load()+q.tail.hint.Load()-before) >= enough*stride; !streaming {
		misses = min(p.misses.Load()+1, mostMisses)
	}
	p.misses.StoreRelease(misses)
	p.skips.StoreRelease(1<<misses - 1)
	return streaming
}

// retry follows a try that met another call, and returns where to try next.
func (q *Queue[T]) retry(e *end, try int) (pos uint64) {
	if !q.standBack(e) {
		backoff.Pause(4 << try)
	}
	pos, _ = q.find(e)
	return pos
}

// watch is for a blocking call that is about to sleep. One at a time may look again for a moment.
func (p *pace) watch(done func() bool) bool {
	if shared.Scheduled || !p.watching.CompareAndSwap(0, 1) {
		return false
	}
	defer p.watching.StoreRelease(0)
	return p.spinner.Until(done)
}
