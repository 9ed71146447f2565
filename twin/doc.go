// Package twin is what the code that `atomkit gen` writes needs at run time. It is for that code
// alone: write your own on packages universal and stmlite, whose calls check more. It stays
// compatible, so that generated files keep working.
//
// A transactional twin keeps each changing value in a cell: a [stmlite.Var], or a generated struct or
// array of cells with the same three methods. A pointer is then a Go pointer to a cell, and a slice
// a Go slice of cells, so both alias as they did. A map is a [TxMap].
//
// A wait-free twin keeps a slice field in a [SliceField] and a map field in a [MapField]. Inside
// an operation, a [Slice] or a [Map] stands for the Go value, and a [Ref] for a pointer to an element.
//
// [Copy] carries a whole value into a twin or out of it.
package twin
