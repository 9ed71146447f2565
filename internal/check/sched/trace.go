package sched

import (
	"fmt"
	"path"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A trace is the steps of a run, for people to read.
type trace struct {
	lines []string
	steps int
	names map[uintptr]int // addresses differ between runs, so they are numbered
}

func (t *trace) add(thread int, op string, addr any) {
	if addr != nil {
		key := reflect.ValueOf(addr).Pointer()
		if t.names[key] == 0 {
			t.names[key] = len(t.names) + 1
		}
		op = fmt.Sprintf("%s v%d", op, t.names[key])
	}
	frames := slices.DeleteFunc(stack(), func(f frame) bool { return plumbing.MatchString(f.function) })
	var where []string
	for _, f := range frames[:min(3, len(frames))] {
		where = append(where, f.function+" "+f.place)
	}
	t.steps++
	t.lines = append(t.lines, fmt.Sprintf("%5d  thread %d  %-14s %s", t.steps, thread, op, strings.Join(where, " < ")))
}

func (t *trace) delay(thread, stores int) {
	t.lines = append(t.lines, fmt.Sprintf("       thread %d  pauses; the others do not see its last %d StoreRelease yet", thread, stores))
}

func (t *trace) String() string {
	const most = 500
	if skipped := len(t.lines) - most; skipped > 0 {
		return fmt.Sprintf("(%d lines before)\n%s", skipped, strings.Join(t.lines[skipped:], "\n"))
	}
	return strings.Join(t.lines, "\n")
}

type frame struct{ function, place string }

var (
	plumbing = regexp.MustCompile(`^(sched|shared|copying|iter|runtime)\.`)
	noise    = regexp.MustCompile(`\[\.\.\.\]|[(*)]`)
	framesAt = map[uintptr]frame{}
)

// stack returns the caller's frames, innermost first, with functions named as in
// "universal.Mem.commit".
func stack() []frame {
	var pcs [48]uintptr
	frames := make([]frame, 0, len(pcs))
	for _, pc := range pcs[:runtime.Callers(1, pcs[:])] {
		f, ok := framesAt[pc]
		if !ok {
			at, _ := runtime.CallersFrames([]uintptr{pc}).Next()
			f = frame{path.Base(noise.ReplaceAllString(at.Function, "")), fmt.Sprint(path.Base(at.File), ":", at.Line)}
			framesAt[pc] = f
		}
		frames = append(frames, f)
	}
	return frames
}

// In is a stop for [Run.Advance] that is true before a step made inside one of
// the functions, each named by the end of its name, as in "Mem.commit".
func In(functions ...string) func() bool {
	return func() bool {
		return slices.ContainsFunc(stack(), func(f frame) bool {
			return slices.ContainsFunc(functions, func(name string) bool { return strings.HasSuffix(f.function, name) })
		})
	}
}

// Until advances a thread until stop is true, and fails the run if it never is:
// then a script no longer tells the story that it was written for.
func (r *Run) Until(id int, stop func() bool) {
	for r.Enabled(id) {
		if r.Advance(id, stop) {
			return
		}
	}
	r.Failf("script: thread %d never reached the step that it was to stop at", id)
}
