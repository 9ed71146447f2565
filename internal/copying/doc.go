// Package copying copies values that another goroutine may be overwriting.
//
// Such a copy can be torn between words, so its caller validates it before
// anyone looks at it. What this package promises is that the copy does no harm
// meanwhile, and that validation works:
//
//   - Memory is allocated with its type, so a word is a pointer or a scalar for
//     life, and a pointer word moves whole and under Go's write barriers. The
//     collector never sees a torn or hidden pointer.
//   - The loads of a copy come before the caller's next atomic load, and its
//     stores after the caller's last atomic store. So whoever reads a word that
//     was overwritten also sees the SC that freed the buffer.
//
// There are two implementations. On amd64 and arm64, direct.go uses plain and
// vector moves with the barriers that they need. Everywhere else, and under the
// race detector, the scheduler and the tag purego, wordwise.go moves each word
// with sync/atomic, guided by the type's pointer map.
//
// Shared memory has one writer at a time, and lies in a [Box] or a [Block].
package copying
