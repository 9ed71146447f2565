package universal

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/packed"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/weakll"
)

// A Mem is an operation's view of its object, to be passed to the methods of
// [Cell], [Array], [Vector], [Map] and [Pool]. It is for one goroutine, and valid only until
// the operation or the Read returns.
type Mem struct {
	_ shared.NoCopy

	// cells is a private copy of the root's, so using it takes no validation. It comes first, which
	// keeps Cell.Get within the inlining budget. The keys say which cells may be read and
	// written with no further check: none if 0.
	cells             copying.Scalars
	readKey, writeKey uint64

	// Any block that an attempt reads may have been displaced and recycled, as
	// any other block of its kind. That takes a commit, which breaks link. So
	// whatever is loaded, an element or a link, is validated before it is used.
	bank *weakll.Var[root]
	link packed.Link // NoLink while idle
	root *root       // the version that was linked, and from the first write the draft's

	// cached is this slot's last commit, for as long as root and cells are as it left them: then
	// an attempt that links it need not load them.
	// It names the slot's own buffer, so however long the slot lies idle, no tag can fake it.
	cached packed.Link

	access    access
	abandoned bool // the link broke during this attempt

	places  []*place
	core    *core
	cursors []cursor // of the loops over a Map that are under way
	draft
}

// access is what the running operation may do.
type access uint8

const (
	idle     access = iota
	readOnly        // a View
	pinned          // a Read
	mayWrite        // and has not yet
	wrote           // and root is the draft's
)

func (m *Mem) init(c *core) {
	m.core, m.bank, m.geometry, m.places = c, &c.bank, c.geometry, c.geometry.places
	m.link, m.cached = packed.NoLink, packed.NoLink
}

// begin starts an attempt. It is the LL, unless it returns false: then load is the rest.
// They are apart so that the first inlines.
func (m *Mem) begin(a access) bool {
	m.link, m.access, m.readKey = m.bank.X.LoadLinked(), a, m.geometry.key
	return m.link == m.cached
}

// load fetches the version that was linked, and reports whether the link still holds.
func (m *Mem) load() bool {
	m.root, m.cached = m.bank.Buffer(m.link), packed.NoLink
	m.cells.Load(&m.root.cells, m.geometry.rootBytes)
	return m.valid()
}

// end makes m idle. It reports whether the attempt needs cleanUp too.
func (m *Mem) end() bool {
	m.link, m.access, m.readKey, m.writeKey = packed.NoLink, idle, 0, 0
	return m.abandoned || m.lent
}

// cleanUp follows an attempt that has failed. It reports whether it was abandoned: then
// the caller, which is deferred, must stop the panic. Any other panic comes from a
// consistent state, so it is the operation's outcome, and goes on to the caller with its stack.
func (m *Mem) cleanUp() (abandoned bool) {
	if m.lent {
		m.takeBack()
	}
	abandoned, m.abandoned = m.abandoned, false
	return abandoned
}

func (m *Mem) place(d *decl) *place {
	if uint(d.index) >= uint(len(m.places)) || m.places[d.index].decl != d {
		panic(notDeclared)
	}
	return m.places[d.index]
}

func (m *Mem) valid() bool { return m.bank.X.Validate(m.link) }

// validate goes after the loads that it vouches for, never before them.
func (m *Mem) validate() {
	if !m.valid() {
		if m.access == idle {
			panic(idleMem)
		}
		m.abandoned, m.readKey = true, 0 // These stay, should the operation recover.
		panic(errAbandoned)
	}
}

// top returns the block under the root that leads to element i of p's region. It is
// apart from descend so that it inlines, and a flat bank costs no call.
func (m *Mem) top(p *place, i int) copying.Block { return m.root.link(p.top(i)).Load() }

// descend goes on from inner block b to the leaf.
func (m *Mem) descend(p *place, i int, b copying.Block) copying.Block {
	for shift := p.topShift; shift > p.leafBits; {
		shift -= p.fanBits
		b = p.child(b, i, shift).Load()
		m.validate()
	}
	return b
}
