package shared

import "time"

// An Alarm notifies a Signal after a while. The zero value never does.
type Alarm struct{ timer *time.Timer }

// NotifyAfter sets an Alarm. Under the scheduler it never rings, so a lost wake-up still shows.
func (s Signal) NotifyAfter(d time.Duration) Alarm {
	if Scheduled && controlled() {
		return Alarm{}
	}
	return Alarm{time.AfterFunc(d, s.Notify)}
}

// Stop turns the alarm off.
func (a Alarm) Stop() {
	if a.timer != nil {
		a.timer.Stop()
	}
}
