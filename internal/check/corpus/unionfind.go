package corpus

// UnionFind keeps disjoint sets of the numbers from 0. A number out of range panics.
//
//atomkit:waitfree
//atomkit:transactional
type UnionFind struct {
	parent []int
	rank   []uint8
	sets   int
}

// NewUnionFind returns n sets of one.
func NewUnionFind(n int) *UnionFind {
	u := new(UnionFind)
	for range n {
		u.Add()
	}
	return u
}

// Add returns a new number, in a set of its own.
func (u *UnionFind) Add() int {
	x := len(u.parent)
	u.parent, u.rank = append(u.parent, x), append(u.rank, 0)
	u.sets++
	return x
}

// Find returns the number that stands for the set of x.
func (u *UnionFind) Find(x int) int {
	if u.parent[x] != x {
		u.parent[x] = u.Find(u.parent[x])
	}
	return u.parent[x]
}

// Union joins two sets, and reports whether they were apart.
func (u *UnionFind) Union(x, y int) bool {
	x, y = u.Find(x), u.Find(y)
	switch {
	case x == y:
		return false
	case u.rank[x] < u.rank[y]:
		x, y = y, x
	case u.rank[x] == u.rank[y]:
		u.rank[x]++
	}
	u.parent[y] = x
	u.sets--
	return true
}

// Connected reports whether x and y are in one set.
func (u *UnionFind) Connected(x, y int) bool { return u.Find(x) == u.Find(y) }

// Groups returns the members of each set, by the number that stands for it.
func (u *UnionFind) Groups() map[int][]int {
	groups := make(map[int][]int, u.sets)
	for x := range u.parent {
		root := u.Find(x)
		groups[root] = append(groups[root], x)
	}
	return groups
}
