package corpus

// Aliases goes through what only a transactional twin accepts: memory that is reached in two ways.
// Where a slice is shared, an append either must grow it or is known to fit.
//
//atomkit:transactional
type Aliases struct {
	*link // embedded by pointer, and never nil

	a, b   []int
	array  [4]int
	matrix [][]int
	m, n   map[int]int
	nested map[string]map[int]*Point
	points []Point
	origin Point
	number *int
	triple *[3]int
	point  *Point
	home   link
}

type link struct {
	weight int
	next   *link
	owner  *Aliases
	tags   []string
}

// Gain is promoted through a pointer.
func (l *link) Gain(n int) int {
	l.weight += n
	return l.weight
}

// NewAliases returns a value with a cycle, in which no slices or maps are shared yet.
func NewAliases() *Aliases {
	x := &Aliases{
		a:      []int{1, 2, 3, 4},
		matrix: [][]int{{1, 2}, {3, 4}, {5, 6}},
		m:      map[int]int{},
		nested: map[string]map[int]*Point{},
		points: make([]Point, 3),
	}
	x.link, x.home.next, x.home.owner = &x.home, &x.home, x
	return x
}

// NewTangledAliases returns a value that already has each kind of sharing, for a twin to copy.
func NewTangledAliases() *Aliases {
	x := NewAliases()
	x.b, x.matrix[0], x.matrix[1] = x.a[1:3], x.a[2:], x.array[1:]
	x.n, x.number, x.point = x.m, &x.a[2], &x.points[1]
	return x
}

// Share makes two fields overlap.
func (x *Aliases) Share(how uint8, i int) {
	switch how % 7 {
	case 0:
		x.b = x.a[min(i, len(x.a)):]
	case 1:
		x.b = x.array[i%4:]
	case 2:
		x.a, x.b = x.b, x.a
	case 3:
		x.matrix[i%3] = x.a
	case 4:
		x.a = x.matrix[i%3]
	case 5:
		x.n = x.m
	case 6:
		x.m, x.n = map[int]int{i: i}, x.m
	}
}

// Write stores through one name, and reads through the others.
func (x *Aliases) Write(i, n int) (int, int, [4]int) {
	x.m[i%4] += n
	delete(x.n, n)
	for _, row := range x.matrix {
		if i < len(row) {
			row[i]++
		}
	}
	copy(x.b, x.a)
	if i < len(x.a) {
		x.a[i] = n
	}
	return sum(x.b), x.n[i%4], x.array
}

// Append overwrites a neighbor where there is room, and parts from it where there is none.
func (x *Aliases) Append(n int) int {
	if len(x.a) > 1 && n%2 == 0 {
		x.b = append(x.a[:1], n) //nolint:gocritic // The sharing is the point.
		return x.a[1]
	}
	old := x.a
	x.a = append(x.a[:len(x.a):len(x.a)], n)
	x.a[0]++
	return sum(old)
}

// Carve cuts two slices from one, of a known capacity.
func (x *Aliases) Carve(n int) int {
	buffer := make([]int, 2, 5)
	x.a = append(buffer, 1, 2) //nolint:gocritic // The sharing is the point.
	x.b = append(buffer, n)    //nolint:gocritic // The sharing is the point.
	buffer[0] = cap(x.b)
	return sum(x.a[:5])
}

// Outlive ranges over a slice that the field has left, and stores into another that it has left.
func (x *Aliases) Outlive() (total int) {
	for i, n := range x.a {
		x.a = x.b
		total += i * n
	}
	x.a, x.a[0] = []int{total % 10, 1, 2}, 7
	return total
}

// Aim keeps a pointer to a field, an element or a local.
func (x *Aliases) Aim(how uint8, i int) {
	switch how % 8 {
	case 0:
		x.number = &x.a[i]
	case 1:
		x.number = &x.array[i%4]
	case 2:
		x.number = &x.point.Y
	case 3:
		x.number = &x.weight
	case 4:
		x.number = &i
		i++
	case 5:
		x.point = &x.points[i%3]
	case 6:
		x.point, x.number = &x.origin, new(int)
	case 7:
		p := x.origin
		x.point = &p
		p.X = i
	}
}

// Fire stores through those pointers, and panics if one is nil.
func (x *Aliases) Fire(n int) (Point, bool) {
	*x.number += n
	x.point.flip()
	*x.point = x.point.plus(Point{1, *x.number % 10})
	return *x.point, x.point == &x.origin || x.number == &x.array[0]
}

// Overwrite replaces structs and arrays whole, which pointers into them then see.
func (x *Aliases) Overwrite(p Point, array [4]int) {
	x.origin, x.points[1], x.array = x.points[1], p, array
}

// Nest changes a map inside a map, and what its values point to.
func (x *Aliases) Nest(name string, key int) int {
	inner := x.nested[name]
	if inner == nil {
		inner = make(map[int]*Point)
		x.nested[name] = inner
	}
	key %= 3
	if inner[key] == nil {
		inner[key] = &Point{Y: key}
	}
	x.nested[name][key].X++
	x.point = inner[key]
	return len(inner)
}

// Splice adds a link to the cycle.
func (x *Aliases) Splice(tag string) {
	l := *x.link // The copy shares the tags.
	if len(l.tags) == 0 {
		l.tags = []string{tag}
	}
	l.tags[0] = tag
	x.next = &l
}

// Advance moves along the cycle. The link that it leaves gets the weight.
func (x *Aliases) Advance(weight int) bool {
	x.link, x.weight = x.next, weight
	x.owner.origin.X++
	return x.owner == x && x.link == &x.home
}

// Unlink removes the links of a weight, through a pointer to a pointer.
func (x *Aliases) Unlink(weight int) (removed int) {
	x.link = &x.home
	for p := &x.home.next; *p != &x.home; {
		if (*p).weight <= weight {
			*p = (*p).next
			removed++
		} else {
			p = &(*p).next
		}
	}
	return removed
}

// Reverse turns the cycle around.
func (x *Aliases) Reverse() (weights []int) {
	prev, l := &x.home, x.home.next
	for l != &x.home {
		weights = append(weights, l.weight)
		l.next, prev, l = prev, l, l.next
	}
	x.home.next = prev
	return weights
}

// Triple slices, and ranges over, an array that a field points to.
func (x *Aliases) Triple(v int) (tail []int, sum int) {
	if x.triple == nil {
		x.triple = new([3]int)
	}
	x.triple[1] = v
	for _, v := range x.triple {
		sum += v
	}
	return x.triple[1:], sum
}
