package locking

import (
	"math"
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// snapshots tells commits the times of the open snapshots. Its records are reused, so
// opening one allocates only when more are open than the list has room for.
type snapshots struct {
	// count has the number that are open in its low bits, and above them the number that
	// have been opened, which tells one opening of a record from the next.
	count    shared.Uint64
	records  shared.Pointer[[]*snapshot] // copied on write
	resizing core.Turnstile              // admits its writers
}

const (
	openBits = 24
	openMask = 1<<openBits - 1

	shortList = 16 // records, which are never worth giving back
)

// A snapshot is a record. It holds a time, or one of these.
type snapshot struct{ shared.Uint64 }

const (
	// Below the number of the opening: it has no time yet, and the first to see that gives it one.
	// So no commit has to keep every old value for the sake of an opener that has stalled. No time is odd.
	opening = 1
	free    = math.MaxUint64 - 1
	retired = free - 2 // It has left the list for good.
)

// open counts a snapshot, and returns the mark for its record.
func (all *snapshots) open() uint64 { return all.count.Add(1<<openBits+1)>>openBits<<1 | opening }

func (all *snapshots) anyOpen() bool { return all.count.Load()&openMask != 0 }

func (all *snapshots) list() []*snapshot {
	if records := all.records.Load(); records != nil {
		return *records
	}
	return nil
}

// time closes an epoch, and only once the record shows. So a commit that has ended, or has missed the
// record, has a version that is no later. If the record has no snapshot, or by now one that is later
// than this call, the result is above every version.
func (s *snapshot) time(c *clock) uint64 {
	at := s.Load()
	if at&opening != 0 {
		s.CompareAndSwap(at, c.tick())
		if at = s.Load(); at&opening != 0 {
			return free
		}
	}
	return at
}

func (t *txn) openSnapshot() core.Verdict {
	all := &t.engine.snapshots
	mark := all.open()
	take := func(s *snapshot) bool {
		t.snapshot = s
		return s != nil && s.Load() == free && s.CompareAndSwap(free, mark)
	}
	if !take(t.snapshot) && !slices.ContainsFunc(all.list(), take) {
		if v := all.resizing.Enter(t.Context); v != core.OK {
			all.count.Add(-1)
			return v
		}
		if !slices.ContainsFunc(all.list(), take) {
			t.snapshot = all.grow(mark)
		}
		all.resizing.Leave()
	}
	t.mode = versioned
	t.setTime(t.snapshot.time(&t.engine.clock))
	return core.OK
}

// grow doubles the list, and returns a new record that holds mark.
func (all *snapshots) grow(mark uint64) *snapshot {
	records, taken := slices.Clip(all.list()), new(snapshot)
	for range len(records) - 1 {
		s := new(snapshot)
		s.Store(free)
		records = append(records, s)
	}
	taken.Store(mark)
	all.records.Store(new(append(records, taken)))
	return taken
}

// close also shortens a list that is mostly free, for each commit reads all of it.
func (all *snapshots) close(s *snapshot) {
	s.Store(free)
	open := int(all.count.Add(-1) & openMask)
	if len(all.list()) <= max(shortList, 4*open) || !all.resizing.TryEnter() {
		return
	}
	var kept []*snapshot
	for _, s := range all.list() {
		if !s.CompareAndSwap(free, retired) {
			kept = append(kept, s)
		}
	}
	all.records.Store(new(kept))
	all.resizing.Leave()
}

// snapshotTimes returns, in order, the times of the open snapshots that are earlier than a
// version that has been drawn.
func (t *txn) snapshotTimes(version uint64) []uint64 {
	records := t.engine.snapshots.list()
	core.Reserve(t.Log, &t.Times, 2*len(records))
	times := t.Times[:0]
	for _, s := range records {
		if at := s.time(&t.engine.clock); at < version {
			times = append(times, at)
		}
	}
	return sorted(times, times[len(times):2*len(times)])
}

// sorted sorts in linear time, a byte at a time from the lowest. It returns either times or
// spare, which is as long.
func sorted(times, spare []uint64) []uint64 {
	const short = 64 // Up to here, comparing is quicker.
	if len(times) <= short {
		slices.Sort(times)
		return times
	}
	least := slices.Min(times)
	for span, shift := slices.Max(times)-least, 0; span != 0; span, shift = span>>8, shift+8 {
		var next [257]int
		for _, at := range times {
			next[int(byte((at-least)>>shift))+1]++
		}
		for digit := range 256 {
			next[digit+1] += next[digit]
		}
		for _, at := range times {
			place := &next[byte((at-least)>>shift)]
			spare[*place] = at
			*place++
		}
		times, spare = spare, times
	}
	return times
}
