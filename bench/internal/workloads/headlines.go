package workloads

import (
	"slices"

	"github.com/atomkit/atomkit/bench/internal/measure"
)

// A pick is the part of a workload that the default run shows.
type pick struct {
	name       string
	goroutines []int // or nil, for the workload's own
	ratios     []measure.Ratio
}

// uses is the default run: what one needs to choose a package, or a mutex. Each use has its
// losses beside its wins, against what one would take otherwise. It must fit on two screens.
var uses = []struct {
	title string
	picks []pick
}{
	{"universal/replica: any type, shared. A map or a B-tree, with so many percent of updates", []pick{
		{"replica/map/0%", two, against("replica", "RWMutex", "xsync.Map")},
		{"replica/map/1%", two, against("replica", "RWMutex")},
		{"replica/map/100%", two, against("replica", "RWMutex")},
		{"replica/btree/1%", two, against("replica", "RWMutex")},
	}},
	{"ring: a queue. An item to oneself, to another goroutine, among eight, and there and back", []pick{
		{"ring/pair", one, against(ringName, channelName)},
		{"ring/1to1/block", nil, against(ringName, channelName)},
		{"ring/4to4/poll", nil, against(ringName, channelName, xsyncName)},
		{"ring/pingpong", nil, against(ringName, channelName)},
	}},
	{"largevar: a struct that many read", []pick{
		{"largevar/load/64B", two, against("Weak", "RWMutex", "atomic.Pointer")},
		{"largevar/update/64B", two, against("Weak", "RWMutex", "atomic.Pointer")},
	}},
	{"universal: a bound on every call. A hash map's lookups, a sorted map, and updates beside a stall", []pick{
		{"object/map", two, against("Map", "RWMutex map")},
		{"sortedmap/0%", two, against("sortedmap", "RWMutex tree")},
		{"sortedmap/10%", two, against("sortedmap", "RWMutex tree")},
		{"stall", one, against("wait-free, stall", "mutex, stall")},
	}},
	{"stmlite: steps that compose. Two accounts, a hash map, and a task over four trees", []pick{
		{"stm/transfer", one, slices.Concat(against("LockFree", "mutex"), against("Locking", "mutex", "anacrolix (old)"))},
		{"hashtable/1%", two, slices.Concat(against("LockFree", "mutex"), against("Locking", "mutex", "sync.Map"))},
		{"vacation", two, slices.Concat(against("LockFree", "mutex"), against("Locking", "mutex"))},
	}},
	{"stmlite/words and mcas: two plain variables, or two locations, in one step", []pick{
		{"words/transfer", one, against("words", "mutex")},
		{"mcas/2", oneAndTwo, against("mcas", "ordered mutexes")},
	}},
	{"universal: the latency of an update, beside a stalled goroutine and in a crowd", []pick{
		{"latency/stall", nil, nil},
		{"latency/crowd", nil, nil},
	}},
}

// Headlines returns the workloads of the default run, each cut down to what that shows.
func Headlines() (picked []measure.Workload) {
	all := All()
	for _, use := range uses {
		for _, p := range use.picks {
			w := all[slices.IndexFunc(all, func(w workload) bool { return w.Name == p.name })]
			if w.Use = use.title; p.goroutines != nil {
				w.Goroutines = p.goroutines
			}
			if p.ratios != nil {
				w.Ratios = p.ratios
				w.Contenders = slices.DeleteFunc(slices.Clone(w.Contenders), func(c contender) bool {
					return !slices.ContainsFunc(p.ratios, func(r measure.Ratio) bool { return r.Ours == c.Name || r.Peer == c.Name })
				})
			}
			picked = append(picked, w)
		}
	}
	return picked
}
