package main

import (
	"fmt"
	"math"
	"time"

	"github.com/atomkit/atomkit/largevar"
	"github.com/atomkit/atomkit/universal"
)

// A Limiter allows each key one request every interval, in bursts of a given size.
// Its memory follows the keys that are active.
type Limiter struct {
	interval, window time.Duration
	maxKeys          int

	// clock is the latest time of a request that wrote. Goroutines read the time before
	// they call, so times arrive out of order, and an older one counts as this one.
	clock universal.Cell[time.Duration]
	full  universal.Map[string, time.Duration] // when each key's whole burst is available again
	keys  universal.Vector[string]             // those of full, in the order in which to check them

	object *universal.Object[any, any]
	decide func(*universal.Mem, request) bool
	stats  *largevar.Var[Stats]
}

// Stats are counted together, so a reader never sees one field ahead of another.
type Stats struct {
	Requests, Allowed, Denied int
	LastDenied                string
}

// A request carries the time: an operation may run again, on another goroutine, so
// it must not read the clock itself.
type request struct {
	key string
	now time.Duration
}

// NewLimiter returns a limiter that remembers up to so many keys, so that a flood of new ones
// cannot take all memory.
func NewLimiter(keys, burst int, interval time.Duration) (*Limiter, error) {
	if keys < 1 || burst < 1 || interval <= 0 || time.Duration(burst) > math.MaxInt64/4/interval {
		return nil, fmt.Errorf("keys (%d), burst (%d) and interval (%v) must be positive, and a burst shorter than 73 years",
			keys, burst, interval)
	}
	var layout universal.Layout
	l := &Limiter{
		interval: interval,
		window:   time.Duration(burst) * interval,
		maxKeys:  keys,
		clock:    universal.NewCell[time.Duration](&layout),
		full:     universal.NewMap[string, time.Duration](&layout),
		keys:     universal.NewVector[string](&layout),
	}
	l.decide = l.take // A method value that goes to Do allocates, so make it once.
	var err error
	if l.object, err = universal.New(&layout); err != nil {
		return nil, err
	}
	l.stats, err = largevar.New(Stats{}, 0)
	return l, err
}

// Allow reports whether key may make a request at time now, counted from any fixed
// start in the past. A new key that finds no room is denied.
func (l *Limiter) Allow(key string, now time.Duration) bool {
	allowed := universal.Do(l.object, l.decide, request{key, now})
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

// Keys returns the number of keys that the limiter remembers.
func (l *Limiter) Keys() int {
	return universal.View(l.object, func(m *universal.Mem, l *Limiter) int { return l.full.Len(m) }, l)
}

// take is sequential code. A key that is over its rate writes nothing, so it costs no commit.
func (l *Limiter) take(m *universal.Mem, r request) bool {
	now := max(r.now, l.clock.Get(m))
	full, _ := l.full.Get(m, r.key)
	if full = max(full, now) + l.interval; full > now+l.window {
		return false
	}
	l.clock.Set(m, now)
	for range min(2, l.keys.Len(m)) { // More than a request can add, and few enough to keep it short.
		l.forgetIfIdle(m, now)
	}
	if _, known := l.full.Get(m, r.key); !known {
		if l.keys.Len(m) == l.maxKeys {
			return false
		}
		l.keys.Append(m, r.key)
	}
	l.full.Set(m, r.key, full)
	return true
}

// forgetIfIdle checks the next key. One that has its whole burst is as good as unknown.
func (l *Limiter) forgetIfIdle(m *universal.Mem, now time.Duration) {
	key := l.keys.Get(m, 0)
	if full, _ := l.full.Get(m, key); full <= now {
		l.full.Delete(m, key)
	} else {
		l.keys.Append(m, key)
	}
	l.keys.Slice(m, 1, l.keys.Len(m))
}
