package workloads

import (
	"cmp"
	"fmt"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

// An intSet is a set's calls. Add and remove report whether they changed it.
type intSet struct {
	contains, add, remove func(key int) bool
	size                  func() int
}

// ennals is the two workloads of "Efficient Software Transactional Memory".
func ennals() (all []workload) {
	for _, structure := range []struct {
		name      string
		ours      func(*stmlite.Engine) intSet
		fineName  string
		fine, one func() intSet
	}{
		{"rbtree", stmTree, "RWMutex tree", func() intSet { return lockedTree(true) }, func() intSet { return lockedTree(false) }},
		{"skiplist", stmSkipList, "lazy skip list", func() intSet { return newLazyList().calls() }, func() intSet { return lockedTree(false) }},
	} {
		for _, bits := range []int{4, 9, 14, 19} {
			mix := func(s intSet, g int) instance { return setMix(s, g, 1<<bits, 25, 0) }
			all = append(all, onEngines(workload{
				Name: fmt.Sprintf("%s/2^%d", structure.name, bits), About: fmt.Sprintf("one call on a half-full set over 2^%d keys; 25%% are writes", bits),
				Series: structure.name, Size: 1 << bits, Goroutines: two, PerCPU: 20,
			}, func(a stmlite.Algorithm, g int) instance { return mix(structure.ours(stmlite.New(a)), g) },
				contender{Name: "mutex tree", New: func(g int) instance { return mix(structure.one(), g) }},
				contender{Name: structure.fineName, New: func(g int) instance { return mix(structure.fine(), g) }}))
		}
	}
	return all
}

// setMix runs so many percent of writes and of size calls, and checks the size at the end.
func setMix(s intSet, goroutines, keys, writes, sizes int) instance {
	for i := range keys / 2 {
		s.add(2 * (i * 7919 % (keys / 2))) // Each even key, in a scattered order.
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			switch k, dice := w.intN(keys), w.intN(200); {
			case dice < writes:
				w.in += count(s.add(k))
			case dice < 2*writes:
				w.out += count(s.remove(k))
			case dice < 2*(writes+sizes):
				w.expect(s.size() <= keys)
			default:
				s.contains(k)
			}
		}
	}, func() uint64 { return uint64(s.size() - keys/2) })
}

func stmTree(e *stmlite.Engine) intSet {
	m := collections.NewTreeMap[int, int]()
	return intSet{
		func(k int) bool { _, ok := m.Get(e, k); return ok },
		func(k int) (added bool) {
			atomically(e, stmlite.Opaque, func(tx *stmlite.Tx) {
				_, had := m.Get(tx, k)
				if added = !had; added {
					m.Put(tx, k, k)
				}
			})
			return added
		},
		func(k int) bool { return m.Delete(e, k) },
		func() int { return m.Len(e) },
	}
}

type scopedSet interface {
	Contains(stmlite.Scope, int) bool
	Add(stmlite.Scope, int) bool
	Remove(stmlite.Scope, int) bool
	Len(stmlite.Scope) int
}

func runAlone(e *stmlite.Engine, s scopedSet) intSet {
	return intSet{
		func(k int) bool { return s.Contains(e, k) }, func(k int) bool { return s.Add(e, k) },
		func(k int) bool { return s.Remove(e, k) }, func() int { return s.Len(e) },
	}
}

func stmSkipList(e *stmlite.Engine) intSet { return runAlone(e, collections.NewSkipSet[int]()) }

func lockedTree(shareReads bool) intSet {
	t, n := &avl{compare: cmp.Compare[int]}, 0
	read, write := lockers(shareReads)
	return intSet{
		func(k int) bool { read.Lock(); _, ok := t.get(k); read.Unlock(); return ok },
		func(k int) bool {
			write.Lock()
			defer write.Unlock()
			_, had := t.get(k)
			n += int(count(!had && t.put(k, k)))
			return !had
		},
		func(k int) bool { write.Lock(); ok := t.delete(k); n -= int(count(ok)); write.Unlock(); return ok },
		func() int { return n },
	}
}
