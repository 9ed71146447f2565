package shared

import "sync"

// A Mutex is a [sync.Mutex] whose calls are scheduler steps. Its holder must not sleep: in a
// synctest bubble, the clock stands still while a goroutine waits for a mutex.
type Mutex struct{ mu sync.Mutex }

// Lock takes the mutex.
func (m *Mutex) Lock() {
	if Scheduled && controlled() {
		park(m, m.free)
	}
	m.mu.Lock()
}

// Unlock releases the mutex.
func (m *Mutex) Unlock() {
	if Scheduled {
		Step("unlock", m)
	}
	m.mu.Unlock()
}

// free is for the scheduler, under which no other goroutine runs meanwhile.
func (m *Mutex) free() bool {
	free := m.mu.TryLock()
	if free {
		m.mu.Unlock()
	}
	return free
}
