//go:build atomkit_sched

package ring

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

var victims = map[string]func(*Queue[int]) bool{
	"TryEnqueue": func(q *Queue[int]) bool { return q.TryEnqueue(-1) },
	"TryDequeue": func(q *Queue[int]) bool { _, ok := q.TryDequeue(); return ok },
	"Close":      func(q *Queue[int]) bool { q.Close(); return true },
	"Overwrite":  func(q *Queue[int]) bool { return testkit.Must(q.Overwrite(-1)) == 0 },
}

// contest runs victim on thread 0 and on a queue that is half full, so it must succeed. The
// rivals repeat their call for as long as it runs, with a Span for each time.
func contest(capacity, rivals int, victim, rival func(*Queue[int]) bool, q **Queue[int]) sched.Scenario {
	return func(r *sched.Run) func() error {
		*q = testkit.Must(New[int](capacity))
		for range capacity / 2 {
			(*q).TryEnqueue(0)
		}
		r.Go(func() {
			if !victim(*q) {
				r.Failf("the call failed")
			}
		})
		for range rivals {
			r.Go(func() {
				for !r.Done(0) {
					r.Span(func() { rival(*q) })
				}
			})
		}
		return func() error { return nil }
	}
}

// After each step of the victim, a rival moves both ends and makes both hints stale.
func TestSchedulesCannotStarveACall(t *testing.T) {
	both := func(q *Queue[int]) bool { q.TryEnqueue(0); return victims["TryDequeue"](q) }
	for name, victim := range victims {
		for _, capacity := range []int{8, 1000} {
			t.Run(fmt.Sprint(name, "/capacity=", capacity), func(t *testing.T) {
				var q *Queue[int]
				sched.Explore(t, contest(capacity, 1, victim, both, &q), sched.Script(func(r *sched.Run) {
					steps, wasAnnounced := 0, name == "Close"
					for ; r.Enabled(0) && steps < 1000; steps++ {
						r.Advance(0, sched.After(1))
						wasAnnounced = wasAnnounced || q.announced.Busy()
						r.Call(1)
						q.setHints(0)
					}
					assert.True(t, wasAnnounced, "the adversary is too weak")
					assert.LessOrEqual(t, steps, (fastTries+1)*(bits.Len(uint(capacity))+8)+30)
				}))
			})
		}
	}
}

func TestSchedulesLetOnlyCallsInProgressPassAnAnnouncedOne(t *testing.T) {
	const k = 3
	for _, name := range []string{"TryEnqueue", "TryDequeue"} {
		t.Run(name, func(t *testing.T) {
			var q *Queue[int]
			most := 0
			sched.Explore(t, contest(512, k-1, victims[name], victims[name], &q), sched.Seeded("adversary", 1500, func(r *sched.Run, random *rand.Rand) {
				r.Patience = random.IntN(2)
				var mine *request[int]
				var posted uint64
				for steps := 0; r.Enabled(0) && steps < 2000; steps++ {
					before := requests(q)
					r.Advance(0, sched.After(1))
					for request := range requests(q) {
						if !before[request] {
							mine, posted = request, q.search(request.end)
						}
					}
					r.Advance(1+random.IntN(k-1), sched.After(1+random.IntN(16)))
				}
				if !r.Done(0) {
					r.Failf("starved")
				} else if mine != nil {
					most = max(most, int(mine.attempt.Load().pos-posted)/stride)
				}
			}))
			assert.Equal(t, k-1, most)
		})
	}
}

func requests(q *Queue[int]) map[*request[int]]bool {
	all := map[*request[int]]bool{}
	q.announced.Help(func(r *request[int]) { all[r] = true })
	return all
}
