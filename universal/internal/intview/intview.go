// Package intview lets a container read a number from its object without passing the
// object's argument and result, each of which is as large as an item.
package intview

// Hook is set by package universal, which exports no such View.
var Hook func(object, op any) func() int

// Bind returns a function that runs op as a View of object, a *universal.Object of any
// types. Mem is universal.Mem.
func Bind[Mem any](object any, op func(*Mem) int) func() int { return Hook(object, op) }
