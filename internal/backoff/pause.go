package backoff

import (
	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/shared"
)

// Pause spins for n pause instructions, each some 10 to 40 ns.
func Pause(n int) {
	if shared.Scheduled {
		return // The scheduler can already run the others for any time here.
	}
	for range n {
		asm.Pause()
	}
}
