package core

// Engines and logs have no type parameter, so they pass around pointers to the untyped first field of a
// typed struct. These functions lead back to the struct. Their callers must know its type argument.

import (
	"unsafe" // For those casts, which are all here.

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// These do not compile unless the fields come first.
var (
	_ [0]byte = [unsafe.Offsetof(Version{}.Node)]byte{}
	_ [0]byte = [unsafe.Offsetof(version[int]{}.Version)]byte{}
	_ [0]byte = [unsafe.Offsetof(oldVersion[int]{}.version)]byte{}
	_ [0]byte = [unsafe.Offsetof(binding[int]{}.Binding)]byte{}
	_ [0]byte = [unsafe.Offsetof(Var[int]{}.cell)]byte{}
)

// VersionOf returns the Version of a node from Cell.Versions, and nil for nil.
func VersionOf(n *kcas.Node) *Version { return (*Version)(unsafe.Pointer(n)) }

// ValueOf returns the value of a Version of a Var[T].
func ValueOf[T any](v *Version) *T { return &(*version[T])(unsafe.Pointer(v)).value }

func olderOf[T any](v *Version) *shared.Pointer[Version] {
	return &(*oldVersion[T])(unsafe.Pointer(v)).older
}

func copierOf[T any](b *Binding) copying.Copier[T] { return (*binding[T])(unsafe.Pointer(b)).copier }

func inlineOf[T any](c *Cell) *T { return &(*Var[T])(unsafe.Pointer(c)).inline.V }
