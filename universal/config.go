package universal

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/slots"
)

// Config tunes an object. Every zero field picks a good default. The letters are
// the paper's.
type Config struct {
	// Procs (N) is how many calls of Do without a handle may be inside the object at
	// once, and also how many handles may be open. Only the slots that are really
	// used cost time or memory. At most 65536; the default is 64 or more.
	Procs int

	// BlockWords (S) is the size of a block in machine words, rounded up to a
	// power of two. A block holds at least one element, and one of growing memory
	// is up to four times as long if its elements are wide. At most 2^20; the
	// default is 32.
	BlockWords int

	// MaxDirty (T) is how many blocks of elements one operation writes. It is a
	// hint: an operation that writes more works, but may allocate. At most 2^28;
	// the default is 64, or CopyBlocks/2 if that is less. For growing memory, a slot
	// keeps spares for no more than this.
	MaxDirty int

	// CopyBlocks (M) is how many spare blocks a slot may keep, from 2*MaxDirty to
	// 2^30. On a wait-free object each commit helps M/T - 1 other operations.
	// The default is enough to help them all.
	CopyBlocks int
}

const (
	defaultBlockWords = copying.UsualWords
	defaultMaxDirty   = 64
)

// complete checks c and fills in its defaults. It also returns k, the number of
// other operations that a commit helps.
func (c Config) complete(waitFree bool) (_ Config, perRound int, _ error) {
	if err := errors.Join(
		limit.Check("universal: Config.Procs", c.Procs, 0, limit.Procs),
		limit.Check("universal: Config.BlockWords", c.BlockWords, 0, 1<<20),
		limit.Check("universal: Config.MaxDirty", c.MaxDirty, 0, 1<<28),
		limit.Check("universal: Config.CopyBlocks", c.CopyBlocks, 0, 1<<30),
	); err != nil {
		return c, 0, err
	}
	c.Procs = cmp.Or(c.Procs, slots.DefaultProcs())
	c.BlockWords = cmp.Or(c.BlockWords, defaultBlockWords)
	if c.CopyBlocks != 0 {
		c.MaxDirty = cmp.Or(c.MaxDirty, min(defaultMaxDirty, max(1, c.CopyBlocks/2)))
		if c.CopyBlocks < 2*c.MaxDirty {
			return c, 0, fmt.Errorf("universal: Config.CopyBlocks is %d, must be at least 2*MaxDirty = %d",
				c.CopyBlocks, 2*c.MaxDirty)
		}
		return c, c.CopyBlocks/c.MaxDirty - 1, nil // The helper's own operation takes T.
	}
	c.MaxDirty = cmp.Or(c.MaxDirty, defaultMaxDirty)
	if perRound = 1; waitFree {
		perRound = 2 * c.Procs
	}
	c.CopyBlocks = int(min(int64(1+perRound)*int64(c.MaxDirty), math.MaxInt32))
	return c, perRound, nil
}
