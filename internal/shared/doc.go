// Package shared is the library's only way to shared memory and to the Go
// scheduler. Every atomic access, racy copy, spin, yield and park passes
// through it, so the build tag atomkit_sched can put each one under the
// deterministic scheduler of package sched. Without the tag the hooks are dead
// code and the types compile to bare sync/atomic.
package shared
