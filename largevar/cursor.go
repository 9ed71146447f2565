package largevar

import (
	"github.com/atomkit/atomkit/internal/packed"
	"github.com/atomkit/atomkit/llsc"
)

// A cursor is a Var's X: LL, VL and SC on the name of the current buffer. There
// are 4N²+2N names. Up to 255 procs they fit a packed word; beyond that the
// cursor takes a pair, and does not shorten the tag.
type cursor struct {
	narrow packed.Word
	wide   *llsc.Word // used instead, unless nil
}

type cursorLink struct {
	narrow packed.Link
	wide   llsc.Link
}

func (c *cursor) init(name uint32, names int) {
	if names <= packed.Values {
		c.narrow.Init(name)
		return
	}
	c.wide = new(llsc.Word)
	c.wide.Store(uint64(name))
}

func (c *cursor) loadLinked() (name uint32, link cursorLink) {
	if c.wide != nil {
		v, l := c.wide.LoadLinked()
		return uint32(v), cursorLink{wide: l}
	}
	l := c.narrow.LoadLinked()
	return l.Value(), cursorLink{narrow: l}
}

func (c *cursor) validate(link cursorLink) bool {
	if c.wide != nil {
		return c.wide.Validate(link.wide)
	}
	return c.narrow.Validate(link.narrow)
}

func (c *cursor) storeConditional(link cursorLink, name uint32) bool {
	if c.wide != nil {
		return c.wide.StoreConditional(link.wide, uint64(name))
	}
	return c.narrow.StoreConditional(link.narrow, name)
}
