// Package corpus holds sequential types, written as ordinary Go, whose twins test `atomkit gen`.
// Each plain type is the oracle of its twins, so nothing here depends on the order of a map, on the
// capacity that a growing append picks, or on sharing a slice or map with the caller.
package corpus

//go:generate go run ../../../cmd/atomkit gen
