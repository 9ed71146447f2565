package workloads

import (
	"fmt"
	"sync"

	"github.com/atomkit/atomkit/stmlite"
)

// OO7 at the sizes of Figure 6 in Welc, Jagannathan and Hosking, "Transactional Monitors
// for Concurrent Objects". A traversal takes one path down to a base assembly, enters the
// monitor on that path, and visits 2000 atomic parts, as theirs does.
const (
	subassemblies   = 3
	baseAssemblies  = 729 // 7 levels
	composites      = 500
	perAssembly     = 3
	atomicParts     = 20
	connections     = 3
	documentBytes   = 2000
	manualBytes     = 100_000
	compositeVisits = 100
)

func oo7() (all []workload) {
	for _, level := range []int{1, 3, 6} {
		for _, writes := range []int{10, 50, 90} {
			peer := func(name string, shareReads bool) contender {
				return contender{Name: name, New: func(g int) instance { return lockedOO7(g, level, writes, shareReads) }}
			}
			all = append(all, onEngines(workload{
				Name:       fmt.Sprintf("oo7/level%d/%d%%", level, writes),
				About:      fmt.Sprintf("one traversal, with monitors at level %d; %d%% of them write", level, writes),
				Goroutines: two,
			}, func(a stmlite.Algorithm, g int) instance { return stmOO7(a, g, level, writes) }, peer("mutex", false), peer("RWMutex", true)))
		}
	}
	return all
}

// A point's coordinates are 1 and 2, in either order.
type point struct{ x, y int }

type atomicPart[P any] struct {
	position P
	to       [connections]uint8
}

type composite[P any] struct {
	parts    [atomicParts]atomicPart[P]
	document []byte
}

type module[P any] struct {
	composites [composites]composite[P]
	bases      [baseAssemblies][perAssembly]*composite[P]
	manual     []byte
	monitors   int // Composite i is under monitor i % monitors, and no other.
}

func newModule[P any](level int, init func(*P)) *module[P] {
	m, random := &module[P]{manual: make([]byte, manualBytes), monitors: 1}, &newCrew(1)[0]
	for range level - 1 {
		m.monitors *= subassemblies
	}
	for i := range m.composites {
		c := &m.composites[i]
		c.document = make([]byte, documentBytes)
		for j := range c.parts {
			// The first connection makes a ring, so a search reaches every part.
			c.parts[j].to = [connections]uint8{uint8(j+1) % atomicParts, uint8(random.intN(atomicParts)), uint8(random.intN(atomicParts))}
			init(&c.parts[j].position)
		}
	}
	for base := range m.bases {
		for i := range perAssembly {
			m.bases[base][i] = &m.composites[m.monitorOf(base)+m.monitors*random.intN(composites/m.monitors)]
		}
	}
	return m
}

func (m *module[P]) monitorOf(base int) int { return base / (baseAssemblies / m.monitors) }

// traverse takes random by value, so that every attempt takes the same way.
func (m *module[P]) traverse(base int, random worker, visit func(*P)) {
	for range compositeVisits {
		m.bases[base][random.intN(perAssembly)].search(0, 0, visit)
	}
}

func (c *composite[P]) search(at uint8, seen uint32, visit func(*P)) uint32 {
	seen |= 1 << at
	visit(&c.parts[at].position)
	for _, next := range c.parts[at].to {
		if seen>>next&1 == 0 {
			seen = c.search(next, seen, visit)
		}
	}
	return seen
}

// torn counts the composites whose parts have not all been swapped alike.
func (m *module[P]) torn(get func(monitor int, p *P) point) uint64 {
	return failing(composites, func(i int) bool {
		parts := &m.composites[i].parts
		first := get(i%m.monitors, &parts[0].position)
		return first.x*first.y == 2 && failing(atomicParts, func(j int) bool { return get(i%m.monitors, &parts[j].position) == first }) == 0
	})
}

func stmOO7(a stmlite.Algorithm, goroutines, level, writes int) instance {
	m := newModule(level, func(p *stmlite.Var[point]) { p.Init(point{1, 2}) })
	monitors := make([]*stmlite.Engine, m.monitors)
	for i := range monitors {
		monitors[i] = stmlite.New(a)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			base, write := w.intN(baseAssemblies), w.intN(100) < writes
			atomically(monitors[m.monitorOf(base)], stmlite.Opaque, func(tx *stmlite.Tx) {
				m.traverse(base, *w, func(v *stmlite.Var[point]) {
					p := v.Get(tx)
					if w.expect(p.x*p.y == 2); write {
						v.Set(tx, point{p.y, p.x})
					}
				})
			})
		}
	}, func() uint64 {
		return m.torn(func(monitor int, v *stmlite.Var[point]) (p point) {
			atomically(monitors[monitor], stmlite.Opaque, func(tx *stmlite.Tx) { p = v.Get(tx) })
			return p
		})
	})
}

func lockedOO7(goroutines, level, writes int, shareReads bool) instance {
	m := newModule(level, func(p *point) { *p = point{1, 2} })
	locks := make([][2]sync.Locker, m.monitors)
	for i := range locks {
		locks[i][0], locks[i][1] = lockers(shareReads)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			base, write := w.intN(baseAssemblies), w.intN(100) < writes
			lock := locks[m.monitorOf(base)][count(write)]
			lock.Lock()
			m.traverse(base, *w, func(p *point) {
				if w.expect(p.x*p.y == 2); write {
					*p = point{p.y, p.x}
				}
			})
			lock.Unlock()
		}
	}, func() uint64 { return m.torn(func(_ int, p *point) point { return *p }) })
}
