package main

import (
	"fmt"
	"hash/maphash"
	"time"

	"github.com/atomkit/atomkit/largevar"
	"github.com/atomkit/atomkit/universal"
)

// A Limiter allows each key one request every interval, in bursts of a given size.
// Its memory is fixed: a key that has been idle gives up its place to another.
type Limiter struct {
	interval, window time.Duration
	seed             maphash.Seed
	buckets          universal.Array[bucket]

	object *universal.Object[request, bool]
	decide func(*universal.Mem, request) bool
	stats  *largevar.Var[Stats]
}

// Stats are counted together, so a reader never sees one field ahead of another.
type Stats struct {
	Requests, Allowed, Denied int
	LastDenied                string
}

type bucket struct {
	key  string
	full time.Duration // when the key's whole burst is available again
}

// A request carries the time: an operation may run again, on another goroutine, so
// it must not read the clock itself.
type request struct {
	key  string
	home int
	now  time.Duration
}

// probes is how many places a key can take. It bounds the length of an operation.
const probes = 8

// NewLimiter returns a limiter with room for about so many active keys.
func NewLimiter(keys, burst int, interval time.Duration) (*Limiter, error) {
	if keys < 1 || burst < 1 || interval <= 0 {
		return nil, fmt.Errorf("keys (%d), burst (%d) and interval (%v) must be positive", keys, burst, interval)
	}
	var layout universal.Layout
	l := &Limiter{
		interval: interval,
		window:   time.Duration(burst) * interval,
		seed:     maphash.MakeSeed(),
		buckets:  universal.NewArray[bucket](&layout, 4*keys),
	}
	l.decide = l.take // A method value allocates, so make it once.
	var err error
	if l.object, err = universal.NewWaitFree[request, bool](&layout, universal.Config{}); err != nil {
		return nil, err
	}
	l.stats, err = largevar.New(Stats{}, 0)
	return l, err
}

// Allow reports whether key may make a request at time now, counted from any fixed
// start. A new key that finds no room is denied.
func (l *Limiter) Allow(key string, now time.Duration) bool {
	home := int(maphash.String(l.seed, key) % uint64(l.buckets.Len()))
	allowed := l.object.Do(l.decide, request{key, home, now})
	l.stats.Update(func(s *Stats) bool {
		if s.Requests++; allowed {
			s.Allowed++
		} else {
			s.Denied++
			s.LastDenied = key
		}
		return true
	})
	return allowed
}

// Stats returns the counts, as of one instant.
func (l *Limiter) Stats() Stats { return l.stats.Load() }

// take is sequential code. A denial writes nothing, so it costs no commit.
func (l *Limiter) take(m *universal.Mem, r request) bool {
	place, full := -1, r.now
	for probe := range probes {
		i := (r.home + probe) % l.buckets.Len()
		b := l.buckets.Get(m, i)
		if b.key == r.key {
			place, full = i, max(full, b.full)
			break
		}
		if place < 0 && b.full <= r.now {
			place = i
		}
	}
	if full += l.interval; place < 0 || full > r.now+l.window {
		return false
	}
	l.buckets.Set(m, place, bucket{r.key, full})
	return true
}
