package locking

import "github.com/atomkit/atomkit/stmlite/internal/core"

// The paper keeps one backup of each Var, which a long scan outlives. Here a commit
// keeps, in Cell.Versions and newest first, just the old values that open snapshots
// can read: at most one for each. The Var's next commit drops those no longer needed.

// keepVersions comes before w is installed. Open has the times of the snapshots that must not
// see w, earliest first. It makes one pass over those and over the old values.
func keepVersions(w *core.Write, open []uint64) {
	c, olderOf := w.Cell, w.Binding.Older
	had, current := core.VersionOf(c.Versions.Load()), c.Word.Load()
	if had != nil && len(open) > 0 && open[0] >= current {
		// No open snapshot has had a reason to look at c's old values, so the newest can be
		// reused. That saves an allocation, and the wait for a cache miss on reading it.
		save(had, w, nil)
		return
	}
	// needed takes out of open the snapshots that read a value of this stamp. Those that read
	// a newer one are out already.
	needed := func(stamp uint64) bool {
		n := len(open)
		for len(open) > 0 && open[len(open)-1] >= stamp {
			open = open[:len(open)-1]
		}
		return len(open) < n
	}
	firstNeeded := func(v *core.Version) *core.Version {
		for ; v != nil && len(open) > 0; v = olderOf(v).Load() {
			if needed(v.Stamp) {
				return v
			}
		}
		return nil
	}
	saves := needed(current)
	kept := firstNeeded(had)
	// A snapshot may be on a value that is dropped. Its link still leads on.
	for v := kept; v != nil; {
		older := olderOf(v).Load()
		next := firstNeeded(older)
		if next != older {
			olderOf(v).Store(next)
		}
		v = next
	}
	if saves {
		kept = save(w.Binding.NewOld(), w, kept)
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
	w.Binding.Older(v).Init(older)
	w.Binding.Save(v, w.Cell)
	return v
}

// versionAt returns the value that c had at an open snapshot's time, and has no longer.
func versionAt(c *core.Cell, time uint64) *core.Version {
	v := core.VersionOf(c.Versions.Load())
	for v.Stamp > time {
		v = c.Binding.Load().Older(v).Load()
	}
	return v
}
