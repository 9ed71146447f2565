// Package prelude has the helpers of packages slices, maps and sort as plain sequential code.
//
// Where one of them gets an object's memory, the generator translates the function here in its
// place, as it does a function of the user's. Elsewhere it only learns from it what the helper
// writes and what its result aliases. A name is the package's and the helper's.
//
// Within these functions, values of one type parameter have one representation, and calls of the
// standard library are trusted.
package prelude

import (
	"cmp"
	"iter"
	"slices"
	"sort"
)

func slicesAll[E any](s []E) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i, v := range s {
			if !yield(i, v) {
				return
			}
		}
	}
}

func slicesBackward[E any](s []E) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := len(s) - 1; i >= 0; i-- {
			if !yield(i, s[i]) {
				return
			}
		}
	}
}

func slicesValues[E any](s []E) iter.Seq[E] {
	return func(yield func(E) bool) {
		for _, v := range s {
			if !yield(v) {
				return
			}
		}
	}
}

func slicesAppendSeq[E any](s []E, seq iter.Seq[E]) []E {
	for v := range seq {
		s = append(s, v)
	}
	return s
}

func slicesCollect[E any](seq iter.Seq[E]) []E {
	var all []E
	for v := range seq {
		all = append(all, v)
	}
	return all
}

func slicesSorted[E cmp.Ordered](seq iter.Seq[E]) []E {
	all := slicesCollect(seq)
	slices.Sort(all)
	return all
}

func slicesSortedFunc[E any](seq iter.Seq[E], compare func(a, b E) int) []E {
	all := slicesCollect(seq)
	slices.SortFunc(all, compare)
	return all
}

func slicesSortedStableFunc[E any](seq iter.Seq[E], compare func(a, b E) int) []E {
	all := slicesCollect(seq)
	slices.SortStableFunc(all, compare)
	return all
}

func slicesClone[E any](s []E) []E {
	if s == nil {
		return nil
	}
	clone := make([]E, len(s))
	copy(clone, s)
	return clone
}

func slicesConcat[E any](parts ...[]E) []E {
	var all []E
	for _, part := range parts {
		all = append(all, part...)
	}
	return all
}

func slicesRepeat[E any](s []E, count int) []E {
	once := slicesClone(s)
	return slices.Repeat(once, count)
}

func slicesClip[E any](s []E) []E { return s[:len(s):len(s)] }

func slicesGrow[E any](s []E, n int) []E {
	if _ = make([]struct{}, n); len(s)+n <= cap(s) {
		return s
	}
	return append(s[:cap(s)], make([]E, len(s)+n-cap(s))...)[:len(s)]
}

func slicesIndex[E comparable](s []E, want E) int {
	for i, v := range s {
		if v == want {
			return i
		}
	}
	return -1
}

func slicesIndexFunc[E any](s []E, match func(E) bool) int {
	for i, v := range s {
		if match(v) {
			return i
		}
	}
	return -1
}

func slicesContains[E comparable](s []E, want E) bool { return slicesIndex(s, want) >= 0 }

func slicesContainsFunc[E any](s []E, match func(E) bool) bool { return slicesIndexFunc(s, match) >= 0 }

func slicesEqual[E comparable](a, b []E) bool {
	return slicesEqualFunc(a, b, func(x, y E) bool { return x == y })
}

func slicesEqualFunc[A, B any](a []A, b []B, equal func(A, B) bool) bool {
	if len(a) != len(b) {
		return false
	}
	for i, v := range a {
		if !equal(v, b[i]) {
			return false
		}
	}
	return true
}

func slicesCompare[E cmp.Ordered](a, b []E) int { return slicesCompareFunc(a, b, cmp.Compare[E]) }

func slicesCompareFunc[A, B any](a []A, b []B, compare func(A, B) int) int {
	for i := range min(len(a), len(b)) {
		if c := compare(a[i], b[i]); c != 0 {
			return c
		}
	}
	return cmp.Compare(len(a), len(b))
}

func slicesMin[E cmp.Ordered](s []E) E {
	least := s[0]
	for _, v := range s {
		least = min(least, v)
	}
	return least
}

func slicesMax[E cmp.Ordered](s []E) E {
	most := s[0]
	for _, v := range s {
		most = max(most, v)
	}
	return most
}

func slicesMinFunc[E any](s []E, compare func(a, b E) int) E {
	least := s[0]
	for _, v := range s[1:] {
		if compare(v, least) < 0 {
			least = v
		}
	}
	return least
}

func slicesMaxFunc[E any](s []E, compare func(a, b E) int) E {
	most := s[0]
	for _, v := range s[1:] {
		if compare(v, most) > 0 {
			most = v
		}
	}
	return most
}

func slicesBinarySearch[E cmp.Ordered](s []E, want E) (int, bool) {
	return slicesBinarySearchFunc(s, want, cmp.Compare[E])
}

func slicesBinarySearchFunc[E, T any](s []E, want T, compare func(E, T) int) (int, bool) {
	i := sort.Search(len(s), func(i int) bool { return compare(s[i], want) >= 0 })
	return i, i < len(s) && compare(s[i], want) == 0
}

func slicesIsSorted[E cmp.Ordered](s []E) bool { return slicesIsSortedFunc(s, cmp.Compare[E]) }

func slicesIsSortedFunc[E any](s []E, compare func(a, b E) int) bool {
	return sortSliceIsSorted(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
}

func slicesReverse[E any](s []E) {
	for i := range len(s) / 2 {
		j := len(s) - 1 - i
		s[i], s[j] = s[j], s[i]
	}
}

func slicesInsert[E any](s []E, i int, values ...E) []E { return slicesReplace(s, i, i, values...) }

func slicesReplace[E any](s []E, i, j int, values ...E) []E {
	tail := len(s) - j
	_ = s[i:j:len(s)]
	n := i + len(values) + tail
	if n > cap(s) {
		return append(append(s[:i:i], values...), s[j:]...)
	}
	if len(values) == 1 { // It is the usual case, and needs no copy of values, which may be part of s.
		v := values[0]
		copy(s[i+1:n], s[j:])
		s[:n][i] = v
	} else {
		saved := slicesClone(values)
		copy(s[n-tail:n], s[j:])
		copy(s[i:n], saved)
	}
	clear(s[min(n, len(s)):])
	return s[:n]
}

func slicesDelete[E any](s []E, i, j int) []E {
	if len(s[i:j:len(s)]) == 0 {
		return s
	}
	n := i + copy(s[i:], s[j:])
	clear(s[n:])
	return s[:n]
}

func slicesDeleteFunc[E any](s []E, match func(E) bool) []E {
	n := 0
	for i, v := range s {
		if !match(v) {
			if n < i {
				s[n] = v
			}
			n++
		}
	}
	clear(s[n:])
	return s[:n]
}

func slicesCompact[E comparable](s []E) []E {
	return slicesCompactFunc(s, func(a, b E) bool { return a == b })
}

func slicesCompactFunc[E any](s []E, equal func(a, b E) bool) []E {
	var last E
	first := true
	return slicesDeleteFunc(s, func(v E) bool {
		repeats := !first && equal(v, last)
		last, first = v, false
		return repeats
	})
}

// The sorts run on a copy, with the library's own algorithm: so equal elements end in its order.

func slicesSort[E cmp.Ordered](s []E) {
	sorted := slicesClone(s)
	slices.Sort(sorted)
	copy(s, sorted)
}

func slicesSortFunc[E any](s []E, compare func(a, b E) int) {
	sorted := slicesClone(s)
	slices.SortFunc(sorted, compare)
	copy(s, sorted)
}

func slicesSortStableFunc[E any](s []E, compare func(a, b E) int) {
	sorted := slicesClone(s)
	slices.SortStableFunc(sorted, compare)
	copy(s, sorted)
}

func sortSlice[E any](s []E, less func(i, j int) bool) {
	order := indexes(len(s))
	sort.Slice(order, func(i, j int) bool { return less(order[i], order[j]) })
	arrange(s, order)
}

func sortSliceStable[E any](s []E, less func(i, j int) bool) {
	order := indexes(len(s))
	sort.SliceStable(order, func(i, j int) bool { return less(order[i], order[j]) })
	arrange(s, order)
}

func sortSort[S sort.Interface](s S) {
	order := indexes(s.Len())
	sort.Slice(order, func(i, j int) bool { return s.Less(order[i], order[j]) })
	arrangeBySwaps(s, order)
}

func sortStable[S sort.Interface](s S) {
	order := indexes(s.Len())
	sort.SliceStable(order, func(i, j int) bool { return s.Less(order[i], order[j]) })
	arrangeBySwaps(s, order)
}

// arrangeBySwaps brings the element at order[i] to i, one cycle at a time.
func arrangeBySwaps[S sort.Interface](s S, order []int) {
	for start := range order {
		at := start
		for order[at] != start {
			from := order[at]
			s.Swap(at, from)
			order[at], at = at, from
		}
		order[at] = at
	}
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func arrange[E any](s []E, order []int) {
	before := slicesClone(s)
	for to, from := range order {
		if to != from {
			s[to] = before[from]
		}
	}
}

func sortSliceIsSorted[E any](s []E, less func(i, j int) bool) bool {
	for i := len(s) - 1; i > 0; i-- {
		if less(i, i-1) {
			return false
		}
	}
	return true
}

func sortInts(s []int)         { slicesSort(s) }
func sortStrings(s []string)   { slicesSort(s) }
func sortFloat64s(s []float64) { slicesSort(s) }

func sortIntsAreSorted(s []int) bool         { return slicesIsSorted(s) }
func sortStringsAreSorted(s []string) bool   { return slicesIsSorted(s) }
func sortFloat64sAreSorted(s []float64) bool { return slicesIsSorted(s) }

func sortSearchInts(s []int, want int) int             { return search(s, want) }
func sortSearchStrings(s []string, want string) int    { return search(s, want) }
func sortSearchFloat64s(s []float64, want float64) int { return search(s, want) }

func search[E cmp.Ordered](s []E, want E) int {
	return sort.Search(len(s), func(i int) bool { return s[i] >= want })
}

func bytesClone(s []byte) []byte { return slicesClone(s) }

func mapsAll[K comparable, V any](entries map[K]V) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for k, v := range entries {
			if !yield(k, v) {
				return
			}
		}
	}
}

func mapsKeys[K comparable, V any](entries map[K]V) iter.Seq[K] {
	return func(yield func(K) bool) {
		for k := range entries {
			if !yield(k) {
				return
			}
		}
	}
}

func mapsValues[K comparable, V any](entries map[K]V) iter.Seq[V] {
	return func(yield func(V) bool) {
		for _, v := range entries {
			if !yield(v) {
				return
			}
		}
	}
}

func mapsInsert[K comparable, V any](entries map[K]V, seq iter.Seq2[K, V]) {
	for k, v := range seq {
		entries[k] = v
	}
}

func mapsCollect[K comparable, V any](seq iter.Seq2[K, V]) map[K]V {
	entries := map[K]V{}
	for k, v := range seq {
		entries[k] = v
	}
	return entries
}

func mapsCopy[K comparable, V any](dst, src map[K]V) {
	for k, v := range src {
		dst[k] = v
	}
}

func mapsClone[K comparable, V any](entries map[K]V) map[K]V {
	if entries == nil {
		return nil
	}
	clone := make(map[K]V, len(entries))
	for k, v := range entries {
		clone[k] = v
	}
	return clone
}

func mapsDeleteFunc[K comparable, V any](entries map[K]V, match func(K, V) bool) {
	for k, v := range entries {
		if match(k, v) {
			delete(entries, k)
		}
	}
}

func mapsEqual[K, V comparable](a, b map[K]V) bool {
	return mapsEqualFunc(a, b, func(x, y V) bool { return x == y })
}

func mapsEqualFunc[K comparable, A, B any](a map[K]A, b map[K]B, equal func(A, B) bool) bool {
	if len(a) != len(b) {
		return false
	}
	for k, v := range a {
		if other, ok := b[k]; !ok || !equal(v, other) {
			return false
		}
	}
	return true
}

func cmpOr[E comparable](values ...E) (first E) {
	for _, v := range values {
		if v != first {
			return v
		}
	}
	return first
}
