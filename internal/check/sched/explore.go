package sched

import (
	"flag"
	"fmt"
	"strings"
	"testing"
)

var (
	replayFlag = flag.String("replay", "", "run only this `schedule`, as a failure printed it, and print its trace")
	soakFlag   = flag.Bool("soak", false, "allow one more preemption, and try 20 times as many random schedules")
)

func soakPreemptions() int {
	if *soakFlag {
		return 1
	}
	return 0
}

func soakFactor() int { return 1 + 19*soakPreemptions() }

// Explore runs scenario under each schedule of each strategy. The first failure
// ends the test, with a trace and the flag that replays it. A test explores once.
func Explore(t *testing.T, scenario Scenario, strategies ...Strategy) {
	t.Helper()
	if *replayFlag != "" {
		name, schedule, _ := strings.Cut(*replayFlag, "@")
		if name != t.Name() {
			t.Skip("not the test to replay")
		}
		report, err := Replay(scenario, schedule)
		t.Log(report)
		if err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, s := range strategies {
		n, failure := Search(scenario, s)
		if failure != nil {
			report, _ := Replay(scenario, failure.Schedule)
			t.Fatalf("%s\n%s, schedule %d: %v\nreplay with: -replay='%s@%s'",
				report, s.name, n, failure.Err, t.Name(), failure.Schedule)
		}
		t.Logf("explored %d schedules: %s", n, s.name)
	}
}

// A Failure is a schedule that went wrong.
type Failure struct {
	Err      error
	Schedule string // turns of thread:steps, as in "0:12,1:40"; "0:12+1" ends with Delay(1)
}

// Search returns the first failure of a strategy, or nil, and how many schedules
// it tried.
func Search(scenario Scenario, s Strategy) (n int, _ *Failure) {
	for drive := range s.schedules {
		n++
		if r := execute(scenario, drive, nil); r.failure != nil {
			turns := make([]string, len(r.turns))
			for i, t := range r.turns {
				turns[i] = fmt.Sprint(t.thread, ":", t.steps)
				if t.delayed > 0 {
					turns[i] += fmt.Sprint("+", t.delayed)
				}
			}
			return n, &Failure{r.failure, strings.Join(turns, ",")}
		}
	}
	return n, nil
}

// Replay runs one schedule, and returns its trace and how it failed.
func Replay(scenario Scenario, schedule string) (report string, _ error) {
	tr := &trace{names: map[uintptr]int{}}
	r := execute(scenario, func(r *Run) {
		for text := range strings.SplitSeq(schedule, ",") {
			var t turn
			if _, err := fmt.Sscanf(text+"+0", "%d:%d+%d", &t.thread, &t.steps, &t.delayed); err != nil || t.delayed < 0 || uint(t.thread) >= uint(r.Threads()) {
				r.Failf("sched: %q is not a turn of this scenario", text)
				return
			}
			for end := r.steps + t.steps; r.steps < end && r.Enabled(t.thread); {
				r.Advance(t.thread, func() bool {
					if r.steps == end {
						r.Delay(t.delayed)
					}
					return r.steps == end
				})
			}
		}
	}, tr)
	return tr.String(), r.failure
}
