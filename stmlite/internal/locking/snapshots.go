package locking

import (
	"math"
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// The paper keeps one backup of each Var, which a long scan outlives. Here a commit
// keeps, in Cell.Versions and newest first, just the old values that open snapshots
// can read: at most one for each. The Var's next commit drops those no longer needed.

type snapshot struct {
	time shared.Uint64 // unknown until it is listed, and meanwhile it needs everything
}

const unknown = math.MaxUint64

func (e *engine) openSnapshot() *snapshot {
	s := new(snapshot)
	s.time.Store(unknown)
	e.editSnapshots(func(open []*snapshot) []*snapshot { return append(slices.Clip(open), s) })
	s.time.Store(e.clock.Load())
	return s
}

func (e *engine) closeSnapshot(s *snapshot) {
	e.editSnapshots(func(open []*snapshot) []*snapshot {
		if len(open) == 1 {
			return nil
		}
		i := slices.Index(open, s)
		return slices.Concat(open[:i], open[i+1:])
	})
}

func (e *engine) editSnapshots(edit func([]*snapshot) []*snapshot) {
	for {
		old := e.snapshots.Load()
		var next *[]*snapshot
		if open := edit(listOf(old)); open != nil {
			next = new(open)
		}
		if e.snapshots.CompareAndSwap(old, next) {
			return
		}
	}
}

func listOf(open *[]*snapshot) []*snapshot {
	if open == nil {
		return nil
	}
	return *open
}

// keepVersions comes before w is installed as the given version.
func keepVersions(w *core.Write, version uint64, open *[]*snapshot) {
	c := w.Cell
	had, current := core.VersionOf(c.Versions.Load()), c.Word.Load()
	needed := func(from, until uint64) bool {
		return slices.ContainsFunc(listOf(open), func(s *snapshot) bool {
			at := s.time.Load()
			return at == unknown || from <= at && at < until
		})
	}
	if had != nil && open != nil && !needed(0, current) {
		// No open snapshot has had a reason to look at c's old values, so the newest can be
		// reused. That saves an allocation, and the wait for a cache miss on reading it.
		save(had, w, nil)
		return
	}
	// A snapshot may be on a value that is dropped. Its Older still leads on.
	var prune func(v *core.Version, until uint64) *core.Version
	prune = func(v *core.Version, until uint64) *core.Version {
		for v != nil && !needed(v.Stamp, until) {
			v, until = v.Older().Load(), v.Stamp
		}
		if v != nil {
			if older, kept := v.Older().Load(), prune(v.Older().Load(), v.Stamp); older != kept {
				v.Older().Store(kept)
			}
		}
		return v
	}
	kept := prune(had, current)
	if needed(current, version) {
		kept = save(w.Binding.New(), w, kept)
	}
	if kept == nil {
		c.Versions.Store(nil)
	} else if kept != had {
		c.Versions.Store(&kept.Node)
	}
}

// save makes v, which nobody is reading, the value that w is about to replace.
func save(v *core.Version, w *core.Write, older *core.Version) *core.Version {
	v.Stamp = w.Cell.Word.Load()
	v.Older().Init(older)
	w.Binding.Save(v, w.Cell)
	return v
}

// versionAt returns the value that c had at an open snapshot's time, and has no longer.
func versionAt(c *core.Cell, time uint64) *core.Version {
	v := core.VersionOf(c.Versions.Load())
	for v.Stamp > time {
		v = v.Older().Load()
	}
	return v
}
