package core

import (
	"reflect"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Domain is the Vars of one engine.
type Domain struct {
	bindings shared.Pointer[Binding]
	unlogged unlogged
}

// A Holder has a Domain. A public type can embed it, and so give this module's other packages
// its Domain without exporting anything.
type Holder struct{ d Domain }

func (h *Holder) domain() *Domain { return &h.d }

// DomainOf takes a Holder, or what embeds one.
func DomainOf(h interface{ domain() *Domain }) *Domain { return h.domain() }

// A Binding ties the Vars of one type to one engine, and does for that engine what
// needs the type.
type Binding struct {
	Domain  *Domain
	Save    func(v *Version, c *Cell) // from the inline value, which nobody is writing
	Install func(c *Cell, v *Version) // to the inline value, which others may be reading

	// NewOld returns a Version with a link to an older one, and Older returns the link of such a Version.
	NewOld func() *Version
	Older  func(*Version) *shared.Pointer[Version]

	// Clone copies a private Version to a new one. ClonePair does two in one allocation, so
	// each keeps the other alive: it is nil unless the type is small and holds no pointers.
	Clone     func(*Version) *Version
	ClonePair func(a, b *Version) (*Version, *Version)

	// These let go of what a value points to. They are nil if it cannot point.
	ClearInline func(*Cell)
	clear       func(*Version)

	new       func() *Version
	newPadded func() *Version // on cache lines of its own

	of    reflect.Type
	size  int // of a Version, in bytes
	index int // among the Domain's
	next  *Binding
}

// These are the typed structs around a Binding and a Version.
type (
	binding[T any] struct {
		Binding
		copier copying.Copier[T]
	}
	version[T any] struct {
		Version
		value T
	}
	oldVersion[T any] struct {
		version version[T]
		older   shared.Pointer[Version]
	}
	paddedVersion[T any] struct {
		_       shared.Pad
		version version[T]
		_       shared.Pad
	}
)

// bindingFor returns d's Binding for T, and makes it if there is none. It is lock-free.
func bindingFor[T any](d *Domain) *Binding {
	for {
		first := d.bindings.Load()
		for b := first; b != nil; b = b.next {
			if b.of == reflect.TypeFor[T]() {
				return b
			}
		}
		d.bindings.CompareAndSwap(first, newBinding[T](d, first))
	}
}

// pairable is the largest value of which two Versions fit a cache line.
const pairable = 16

func newBinding[T any](d *Domain, next *Binding) *Binding {
	copier := copying.For[T]()
	b := &binding[T]{Binding{
		Domain:    d,
		Save:      func(v *Version, c *Cell) { copier.LoadTo(ValueOf[T](v), inlineOf[T](c)) },
		Install:   func(c *Cell, v *Version) { copier.StoreFrom(inlineOf[T](c), ValueOf[T](v)) },
		NewOld:    func() *Version { return &new(oldVersion[T]).version.Version },
		Older:     olderOf[T],
		Clone:     func(v *Version) *Version { return &(&version[T]{value: *ValueOf[T](v)}).Version },
		new:       func() *Version { return &new(version[T]).Version },
		newPadded: func() *Version { return &new(paddedVersion[T]).version.Version },
		of:        reflect.TypeFor[T](),
		size:      int(reflect.TypeFor[version[T]]().Size()),
		next:      next,
	}, copier}
	if next != nil {
		b.index = next.index + 1
	}
	if copier.HasPointers() {
		var zero T
		b.ClearInline = func(c *Cell) { copier.StoreFrom(inlineOf[T](c), &zero) }
		b.clear = func(v *Version) { *ValueOf[T](v) = zero }
	} else if b.of.Size() <= pairable {
		b.ClonePair = func(a, b *Version) (*Version, *Version) {
			pair := new([2]version[T])
			pair[0].value, pair[1].value = *ValueOf[T](a), *ValueOf[T](b)
			return &pair[0].Version, &pair[1].Version
		}
	}
	return &b.Binding
}
