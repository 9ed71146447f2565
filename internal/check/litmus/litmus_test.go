package litmus

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/largevar"
	"github.com/atomkit/atomkit/llsc"
	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/replica"
)

// A register has one writer, which stores 1, 2, 3 and so on.
type register struct {
	store func(uint64)
	load  func() uint64
}

// A wide value spans cache lines. Its readers return 0 for one that is torn.
type wide [24]uint64

func widen(v uint64) (w wide) {
	for i := range w {
		w[i] = v
	}
	return w
}

func (w wide) narrow() uint64 {
	if w != widen(w[0]) {
		return 0
	}
	return w[0]
}

func ofPair(store func(p *asm.Uint64Pair, v uint64)) func() register {
	return func() register {
		p := new(asm.Uint64Pair)
		return register{func(v uint64) { store(p, v) }, func() uint64 { _, v := p.Load(); return v }}
	}
}

func ofWide(store func(wide), load func() wide) register {
	return register{func(v uint64) { store(widen(v)) }, func() uint64 { return load().narrow() }}
}

func ofEngine(a stmlite.Algorithm) func() register {
	return func() register {
		e, v := stmlite.New(a), new(stmlite.Var[wide])
		return ofWide(func(w wide) {
			testkit.Must(0, e.Atomically(func(tx *stmlite.Tx) error { v.Set(tx, w); return nil }))
		}, func() (w wide) {
			testkit.Must(0, e.Atomically(func(tx *stmlite.Tx) error { w = v.Get(tx); return nil }))
			return w
		})
	}
}

var registers = map[string]func() register{
	"pair store": ofPair(func(p *asm.Uint64Pair, v uint64) { p.Store(v, v) }),
	"pair CAS":   ofPair(func(p *asm.Uint64Pair, v uint64) { p.CompareAndSwap(v-1, v-1, v, v) }),
	"CompareExchange64": func() register {
		x := new(uint64)
		return register{func(v uint64) { asm.CompareExchange64(x, v-1, v) }, func() uint64 { return asm.CompareExchange64(x, 0, 0) }}
	},
	"Word":     func() register { w := new(llsc.Word); return register{w.Store, w.Load} },
	"Weak":     func() register { v := testkit.Must(largevar.NewWeak(wide{}, 1)); return ofWide(v.Store, v.Load) },
	"Var":      func() register { v := testkit.Must(largevar.New(wide{}, 2)); return ofWide(v.Store, v.Load) },
	"LockFree": ofEngine(stmlite.LockFree), "Locking": ofEngine(stmlite.Locking),
	"LowContentionMonitor": ofEngine(stmlite.LowContentionMonitor), "HighContentionMonitor": ofEngine(stmlite.HighContentionMonitor),
	"replica": func() register {
		o := replica.New(new(wide), func(w *wide) *wide { return new(*w) })
		set := func(to *wide, w wide) bool { *to = w; return true }
		return ofWide(func(w wide) { replica.Do(o, set, w) }, func() (w wide) { o.Read(func(from *wide) { w = *from }); return w })
	},
	"ring": func() register { // The value is the number of items.
		q := testkit.Must(ring.New[struct{}](1 << 16))
		return register{func(uint64) { _ = q.TryEnqueue(struct{}{}) }, func() uint64 { return uint64(q.Len()) }}
	},
	"universal": func() register {
		var l universal.Layout
		cell := universal.NewCell[wide](&l)
		o := testkit.Must(universal.NewWaitFree[wide, wide](&l, universal.Config{}))
		set := func(m *universal.Mem, w wide) wide { cell.Set(m, w); return w }
		get := func(m *universal.Mem, _ wide) wide { return cell.Get(m) }
		return ofWide(func(w wide) { o.Do(set, w) }, func() wide { return o.View(get, wide{}) })
	},
}

func onEach(t *testing.T, test func(t *testing.T, newRegister func() register, n uint64)) {
	t.Helper()
	for name, newRegister := range registers {
		t.Run(name, func(t *testing.T) { test(t, newRegister, uint64(testkit.Rounds(50_000))) })
	}
}

// Whoever sees a flag sees the plain data written before it, and never an older flag.
func TestMessagePassing(t *testing.T) {
	onEach(t, func(t *testing.T, newRegister func() register, n uint64) {
		flag, data, wrong := newRegister(), make([]uint64, n+1), 0
		testkit.Parallel(2, func(id int) {
			for seen, i := uint64(0), uint64(1); i <= n; i++ {
				if id == 0 {
					data[i] = i
					flag.store(i)
					continue
				}
				v := flag.load()
				if v < seen || data[v] != v {
					wrong++
				}
				seen = v
			}
		})
		assert.Zero(t, wrong)
	})
}

// Of two goroutines that each store and then load the other's, one sees the other.
func TestStoreBuffering(t *testing.T) {
	onEach(t, func(t *testing.T, newRegister func() register, n uint64) {
		flags := [2]register{newRegister(), newRegister()}
		saw := [2][]uint64{make([]uint64, n+1), make([]uint64, n+1)}
		var arrived atomic.Uint64
		testkit.Parallel(2, func(id int) {
			for i := uint64(1); i <= n; i++ {
				if i%64 == 1 { // Keep the two abreast.
					for arrived.Add(1); arrived.Load() < (i/64+1)*2; {
						runtime.Gosched()
					}
				}
				flags[id].store(i)
				saw[id][i] = flags[1-id].load()
			}
		})
		wrong := 0
		for i := uint64(1); i <= n; i++ {
			// Store j is the first that round i missed, so round j must see store i.
			if j := saw[0][i] + 1; j <= n && saw[1][j] < i {
				wrong++
			}
		}
		assert.Zero(t, wrong)
	})
}
