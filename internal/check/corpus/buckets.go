package corpus

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Buckets is a table of token buckets. The caller tells it the time, in ticks.
//
//atomkit:waitfree
//atomkit:transactional
type Buckets struct {
	rate, burst float64
	now         int64
	buckets     map[string]bucket
	stats       struct{ allowed, denied uint64 }
}

type bucket struct {
	tokens float64
	filled int64
}

// NewBuckets returns a table whose buckets gain rate tokens a tick, up to burst.
func NewBuckets(rate, burst float64) *Buckets {
	return &Buckets{rate: rate, burst: burst, buckets: map[string]bucket{}}
}

// Advance lets time pass.
func (t *Buckets) Advance(ticks uint8) { t.now += int64(ticks) }

// Allow takes cost tokens from the key's bucket, if it has them.
func (t *Buckets) Allow(key string, cost float64) (bool, error) {
	if cost < 0 || cost > t.burst {
		return false, fmt.Errorf("cost %v of %q is not from 0 to %v", cost, key, t.burst)
	}
	b := t.refilled(key)
	ok := b.tokens >= cost
	if ok {
		b.tokens -= cost
		t.stats.allowed++
	} else {
		t.stats.denied++
	}
	t.buckets[key] = b
	return ok, nil
}

// Sweep forgets the full buckets, and returns how many there were.
func (t *Buckets) Sweep() (n int) {
	for key := range t.buckets {
		if t.refilled(key).tokens == t.burst {
			delete(t.buckets, key)
			n++
		}
	}
	return n
}

// Keys returns the keys that have a bucket, in order.
func (t *Buckets) Keys() []string { return slices.Sorted(maps.Keys(t.buckets)) }

// Stats returns how Allow has answered.
func (t *Buckets) Stats() (allowed, denied uint64) { return t.stats.allowed, t.stats.denied }

func (t *Buckets) refilled(key string) bucket {
	b, ok := t.buckets[key]
	if !ok {
		return bucket{tokens: t.burst, filled: t.now}
	}
	b.tokens = math.Min(t.burst, b.tokens+t.rate*float64(t.now-b.filled))
	b.filled = t.now
	return b
}
