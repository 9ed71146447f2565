package prelude

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"maps"
	"reflect"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

type (
	ints  = []int
	table = map[int]int
)

// pairs has each function, and the one that it stands for.
var pairs = [][2]any{
	{slicesAll[int], slices.All[ints]}, {slicesBackward[int], slices.Backward[ints]}, {slicesValues[int], slices.Values[ints]},
	{slicesAppendSeq[int], slices.AppendSeq[ints]}, {slicesCollect[int], slices.Collect[int]}, {slicesSorted[int], slices.Sorted[int]},
	{slicesSortedFunc[int], slices.SortedFunc[int]}, {slicesSortedStableFunc[int], slices.SortedStableFunc[int]},
	{slicesClone[int], slices.Clone[ints]}, {slicesConcat[int], slices.Concat[ints]}, {slicesRepeat[int], slices.Repeat[ints]},
	{slicesClip[int], slices.Clip[ints]}, {slicesGrow[int], slices.Grow[ints]}, {slicesReverse[int], slices.Reverse[ints]},
	{slicesIndex[int], slices.Index[ints]}, {slicesIndexFunc[int], slices.IndexFunc[ints]},
	{slicesContains[int], slices.Contains[ints]}, {slicesContainsFunc[int], slices.ContainsFunc[ints]},
	{slicesEqual[int], slices.Equal[ints]}, {slicesEqualFunc[int, int], slices.EqualFunc[ints, ints]},
	{slicesCompare[int], slices.Compare[ints]}, {slicesCompareFunc[int, int], slices.CompareFunc[ints, ints]},
	{slicesMin[int], slices.Min[ints]}, {slicesMax[int], slices.Max[ints]},
	{slicesMinFunc[int], slices.MinFunc[ints]}, {slicesMaxFunc[int], slices.MaxFunc[ints]},
	{slicesBinarySearch[int], slices.BinarySearch[ints]}, {slicesBinarySearchFunc[int, int], slices.BinarySearchFunc[ints, int, int]},
	{slicesIsSorted[int], slices.IsSorted[ints]}, {slicesIsSortedFunc[int], slices.IsSortedFunc[ints]},
	{slicesInsert[int], slices.Insert[ints]}, {slicesReplace[int], slices.Replace[ints]},
	{slicesDelete[int], slices.Delete[ints]}, {slicesDeleteFunc[int], slices.DeleteFunc[ints]},
	{slicesCompact[int], slices.Compact[ints]}, {slicesCompactFunc[int], slices.CompactFunc[ints]},
	{slicesSort[int], slices.Sort[ints]}, {slicesSortFunc[int], slices.SortFunc[ints]}, {slicesSortStableFunc[int], slices.SortStableFunc[ints]},
	{byHalves(sortSlice[int]), byHalves(func(s ints, less func(i, j int) bool) { sort.Slice(s, less) })},
	{byHalves(sortSliceStable[int]), byHalves(func(s ints, less func(i, j int) bool) { sort.SliceStable(s, less) })},
	{func(s ints) { sortSort(halves(s)) }, func(s ints) { sort.Sort(halves(s)) }},
	{func(s ints) { sortStable(halves(s)) }, func(s ints) { sort.Stable(halves(s)) }},
	{sortInts, sort.Ints}, {sortStrings, sort.Strings}, {sortFloat64s, sort.Float64s},
	{sortIntsAreSorted, sort.IntsAreSorted}, {sortStringsAreSorted, sort.StringsAreSorted}, {sortFloat64sAreSorted, sort.Float64sAreSorted},
	{sortSearchInts, sort.SearchInts}, {sortSearchStrings, sort.SearchStrings}, {sortSearchFloat64s, sort.SearchFloat64s},
	{bytesClone, bytes.Clone}, {cmpOr[int], cmp.Or[int]},
	{mapsAll[int, int], maps.All[table]}, {sorted(mapsKeys[int, int]), sorted(maps.Keys[table])}, {sorted(mapsValues[int, int]), sorted(maps.Values[table])},
	{mapsInsert[int, int], maps.Insert[table]}, {mapsCollect[int, int], maps.Collect[int, int]}, {mapsCopy[int, int], maps.Copy[table, table]},
	{mapsClone[int, int], maps.Clone[table]}, {mapsDeleteFunc[int, int], maps.DeleteFunc[table]},
	{mapsEqual[int, int], maps.Equal[table, table]}, {mapsEqualFunc[int, int, int], maps.EqualFunc[table, table]},
}

// byHalves sorts with ties, whose order shows the algorithm.
func byHalves(sort func(ints, func(i, j int) bool)) func(ints) {
	return func(s ints) { sort(s, func(i, j int) bool { return s[i]/2 < s[j]/2 }) }
}

type halves ints

func (s halves) Len() int           { return len(s) }
func (s halves) Less(i, j int) bool { return s[i]/2 < s[j]/2 }
func (s halves) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }

func sorted(all func(table) iter.Seq[int]) func(table) ints {
	return func(m table) ints { return slices.Sorted(all(m)) }
}

var functions = []any{
	func(v int) bool { return v%2 == 0 }, func(a, b int) bool { return a/2 == b/2 }, func(a, b int) int { return a/2 - b/2 },
	slices.Values(ints{3, 2, 1, 3}), slices.All(ints{5, 6}),
}

// draw returns a maker of equal values of type typ, each in memory of its own.
func draw(t *rapid.T, typ reflect.Type) func() reflect.Value {
	n, spare := rapid.IntRange(-1, 14).Draw(t, "n"), rapid.IntRange(0, 3).Draw(t, "spare")
	var parts []func() reflect.Value
	if kind := typ.Kind(); kind == reflect.Slice || kind == reflect.Map {
		for range n + spare {
			parts = append(parts, draw(t, typ.Elem()))
		}
	}
	return func() reflect.Value {
		switch kind := typ.Kind(); {
		case kind == reflect.Func:
			return reflect.ValueOf(functions[slices.IndexFunc(functions, func(f any) bool { return reflect.TypeOf(f) == typ })])
		case kind != reflect.Slice && kind != reflect.Map:
			return reflect.ValueOf(n).Convert(typ)
		case n < 0:
			return reflect.Zero(typ)
		case kind == reflect.Map:
			m := reflect.MakeMap(typ)
			for i, part := range parts {
				m.SetMapIndex(reflect.ValueOf(i), part())
			}
			return m
		}
		s := reflect.MakeSlice(typ, len(parts), len(parts))
		for i, part := range parts {
			s.Index(i).Set(part())
		}
		return s.Slice(0, n)
	}
}

// outcome describes the results of a call, and its arguments afterwards, to their capacity.
func outcome(fn reflect.Value, makers []func() reflect.Value) (text string) {
	defer func() {
		if recover() != nil {
			text = "panic"
		}
	}()
	var args []reflect.Value
	for _, next := range makers {
		args = append(args, next())
	}
	call := fn.Call
	if fn.Type().IsVariadic() {
		call = fn.CallSlice
	}
	for _, v := range call(args) {
		switch all := v.Interface().(type) {
		case iter.Seq[int]:
			text += fmt.Sprint(slices.Collect(all))
		case iter.Seq2[int, int]:
			text += fmt.Sprint(maps.Collect(all))
		default:
			text += fmt.Sprintf("%#v ", all)
		}
	}
	for _, v := range args {
		if v.Kind() == reflect.Slice {
			v = v.Slice(0, v.Cap())
		}
		if v.Kind() != reflect.Func {
			text += fmt.Sprint(v)
		}
	}
	return text
}

func TestEachFunctionDoesWhatTheLibrarysDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for i, pair := range pairs {
			ours, theirs := reflect.ValueOf(pair[0]), reflect.ValueOf(pair[1])
			var makers []func() reflect.Value
			for param := range ours.Type().Ins() {
				makers = append(makers, draw(t, param))
			}
			require.Equal(t, outcome(theirs, makers), outcome(ours, makers), "pair %d, of type %v", i, ours.Type())
		}
	})
}
