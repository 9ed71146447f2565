package corpus

import "time"

// A Meter has twins of only some methods. No twin could have Stamp, which reads the clock.
//
//atomkit:waitfree Add Total
//atomkit:transactional Add
type Meter struct {
	total   int
	stamped time.Time
}

// Add adds to the total.
func (m *Meter) Add(n int) { m.total += n }

// Total returns the total.
func (m *Meter) Total() int { return m.total }

// Stamp notes the time, and returns the time that it noted last.
func (m *Meter) Stamp() (last time.Time) {
	last, m.stamped = m.stamped, time.Now()
	return last
}
