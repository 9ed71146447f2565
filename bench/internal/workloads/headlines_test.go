package workloads

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheDefaultRunComparesOursWithPeersOnly(t *testing.T) {
	for _, w := range Headlines() {
		for _, r := range w.Ratios {
			assert.True(t, slices.ContainsFunc(w.Contenders, func(c contender) bool { return c.Name == r.Ours && !c.Peer }), "%s: %s", w.Name, r.Ours)
			assert.True(t, w.IsPeer(r.Peer), "%s: %s", w.Name, r.Peer)
		}
	}
}

func TestWhoIsAPeer(t *testing.T) {
	isPeer := map[string]bool{}
	for _, w := range All() {
		for _, c := range w.Contenders {
			isPeer[c.Name] = c.Peer
		}
		for _, r := range w.Ratios {
			assert.False(t, w.IsPeer(r.Ours) && !w.IsPeer(r.Peer), "%s has %s where ours belongs", w.Name, r.Ours)
		}
	}
	for name, want := range map[string]bool{
		"Locking": false, "lock-free": false, "universal/queue": false, "flat bank": false, "pair CAS": false,
		"mutex, stall": true, "atomic CAS": true, "locked lru": true, "per-key locks": true, "whole copy": true, xsyncName: true,
	} {
		got, exists := isPeer[name]
		assert.True(t, exists && got == want, name)
	}
}
