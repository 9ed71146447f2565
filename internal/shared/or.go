package shared

import "sync/atomic"

// Or sets the given bits. On amd64, and on arm64 with LSE, it is one instruction that cannot fail.
func (x *Uint64) Or(bits uint64) {
	if Scheduled {
		Step("or", x)
	}
	atomic.OrUint64(&x.v, bits)
}
