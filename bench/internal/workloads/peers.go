package workloads

import (
	"slices"
	"strings"
)

// peerWords are parts of the names of contenders that are not atomkit's code. Some ratios have ours
// on both sides, so a contender's place in one does not say whose it is.
var peerWords = []string{
	"mutex", "Mutex", "sync", "atomic", "channel", " locks", "locked", "anacrolix",
	"whole copy", "copy, backoff", "copy-on-write", "lazy skip list",
}

func markPeers(all []workload) []workload {
	for _, w := range all {
		for i := range w.Contenders {
			c := &w.Contenders[i]
			c.Peer = slices.ContainsFunc(peerWords, func(word string) bool { return strings.Contains(c.Name, word) })
		}
	}
	return all
}
