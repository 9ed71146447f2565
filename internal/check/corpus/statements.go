package corpus

import (
	"errors"
	"fmt"
	"iter"
	"strings"
)

// A Point is a comparable struct with methods on both kinds of receiver.
type Point struct{ X, Y int }

func (p Point) plus(q Point) Point {
	p.X, p.Y = p.X+q.X, p.Y+q.Y
	return p
}

func (p *Point) flip() { p.X, p.Y = p.Y, p.X }

type counter struct{ hits int }

// Hit is promoted to the types that embed a counter.
func (c *counter) Hit() int {
	c.hits++
	return c.hits
}

// Statements goes through Go's statements and expressions, on fields of fixed size.
//
//atomkit:waitfree
//atomkit:transactional
type Statements struct {
	counter
	Point
	n, trace int
	flags    uint8
	on       bool
	ratio    float32
	text     string
	digits   [4]int
	grid     [2][3]int16
	cells    [4]struct {
		at    Point
		count int
	}
	step  func(int) int
	boxed any
	err   error
}

// NewStatements returns a value with something in most fields.
func NewStatements() *Statements {
	return &Statements{n: 1, text: "a世", digits: [...]int{3, 1, 2, 0}, step: double}
}

const modulus = 1009

var (
	errOdd = errors.New("odd")
	primes = [...]int{2, 3, 5, 7} // It never changes.
)

func double(n int) int { return 2 * n }

func bump(p *int, by int) int {
	*p += by
	return *p
}

func larger[T int | string](a, b T) T {
	if a > b {
		return a
	}
	return b
}

// note records the order of its calls.
func (x *Statements) note(n int) int {
	x.trace = (x.trace*31 + n + 1) % modulus
	return n
}

func (x *Statements) pair() (int, int) { return x.note(1), x.note(2) }

// Tuples evaluates index operands before it assigns, and assigns from the left.
func (x *Statements) Tuples(i, j int) {
	x.digits[i%4], x.digits[j%4] = x.digits[j%4], x.digits[i%4]
	x.n &= 3
	x.n, x.digits[x.n] = j, x.n
	i, x.digits[i&3] = j, i
	x.X, x.X = i, i+1
	x.X, x.Y = x.Y, x.X
	x.cells[0], x.cells[1].count = x.cells[1], x.cells[0].count
	x.digits[0], _ = x.pair()
}

// Order makes calls from the left, once each, and skips what && and || skip.
func (x *Statements) Order(a, b int) bool {
	x.digits[x.note(a)&3] += x.note(b) - x.note(3)
	x.cells[x.note(b)&3].count++
	x.Point = Point{Y: x.note(4), X: x.note(5)}
	x.n = larger(x.pair())
	return x.note(a) > 2 && x.note(b) > 2 || x.note(6) < a
}

// Operators uses each assignment operator. A zero divisor panics after the first writes.
func (x *Statements) Operators(n int, bits uint8, f float32) int {
	x.flags |= bits
	x.flags ^= 0x55
	x.flags &^= 2
	x.flags <<= bits % 3
	x.flags >>= 1
	x.flags--
	x.on = !x.on
	x.ratio += f
	x.grid[n&1][bits%3] -= int16(n)
	x.n *= -primes[bits&3]
	x.n /= n
	x.n %= modulus
	return ^x.n
}

// Structs copies, compares and replaces structs and arrays.
func (x *Statements) Structs(i int, p Point, digits [4]int) (bool, Point, [4]int) {
	before, old := x.cells[i], x.digits
	x.cells[i].at = x.cells[i].at.plus(p)
	x.cells[i].at.X++
	x.cells[i].at.flip()
	x.flip()
	before.count = 99
	if x.digits != digits {
		x.digits = digits
	}
	x.grid[0] = x.grid[1]
	return x.cells[i].at == x.Point || before == x.cells[0], before.at, old
}

// Pointers passes the addresses of fields to functions that do not keep them.
func (x *Statements) Pointers(i int) int {
	local := i
	cell := &x.cells[i&3]
	cell.count += bump(&local, 1)
	return bump(&x.n, 1) + bump(&x.digits[i], 2) + bump(&cell.at.Y, 3) + bump(&x.n, 4)
}

// Moved has a value receiver, so it changes only its copy.
func (x Statements) Moved(by int) Point {
	x.X += by
	x.flip()
	return x.Point
}

// Ranges ranges over an array, which is copied first, and over an integer and a string.
func (x *Statements) Ranges(s string) (sum int) {
	for i, d := range x.digits {
		x.digits[(i+1)%len(x.digits)] = d
	}
	for i, d := range &x.digits {
		x.digits[(i+1)&3] += d & 1
	}
	for i := range x.n & 3 {
		x.n += i + 1
	}
	for i, r := range x.text {
		x.text = s
		sum += i * int(r)
	}
	for x.X, x.Y = range x.digits {
		sum += x.Y
	}
	for range x.grid {
		sum++
	}
	return sum
}

func (x *Statements) all() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i := range x.digits {
			if !yield(i, x.digits[i]) {
				return
			}
		}
	}
}

func (x *Statements) counts(yield func(int) bool) {
	for i := 0; i < len(x.cells) && yield(x.cells[i].count); i++ {
		x.note(i)
	}
}

// Iterators ranges over functions, and leaves them in each way.
func (x *Statements) Iterators(stop int) int {
outer:
	for i, d := range x.all() {
		for count := range x.counts {
			switch {
			case d == stop:
				return i
			case count > stop:
				continue outer
			case count == 1:
				break outer
			}
			x.digits[(i+1)&3]++
		}
	}
	return -1
}

// Jumps uses goto, fallthrough and a break that leaves only its switch.
func (x *Statements) Jumps(n int) int {
	tries := 0
again:
	tries++
	switch k := x.note(n) + tries; k & 3 {
	case 0:
		x.n++
		fallthrough
	case x.n & 3, x.digits[0]:
		if x.on {
			break
		}
		x.Y--
	default:
		goto done
	}
	if tries < 3 {
		goto again
	}
done:
	return tries
}

// Deferred evaluates a deferred call's arguments early, and changes its result late.
func (x *Statements) Deferred(n int) (result int) {
	defer x.note(x.n)
	defer func() { result += x.n }()
	for i := range 2 {
		defer func() { x.note(i) }()
	}
	x.n = n
	return x.digits[0]
}

// Recovers keeps the writes that came before a panic, for the panic does not leave it.
func (x *Statements) Recovers(i int) (d int, err error) {
	defer func() {
		if recover() != nil {
			x.Hit()
			d, err = -1, fmt.Errorf("no digit %d", i)
		}
	}()
	x.n++
	d = x.digits[i]
	if d == 2 {
		panic("two")
	}
	return
}

// Fails writes, and then may return an error, which keeps the write, or panic, which does not.
func (x *Statements) Fails(n int) error {
	x.n, x.err = n, nil
	if n%2 == 1 {
		x.err = fmt.Errorf("%d is %w", x.n, errOdd)
	} else if n > 5 {
		panic(fmt.Sprint("too large: ", n))
	}
	return x.err
}

// Closures captures locals and the receiver, recurses, and binds method values.
func (x *Statements) Closures(n int) int {
	total := 0
	add := func(by int) {
		total += by
		x.n += total
	}
	var descend func(int)
	descend = func(depth int) {
		if depth > 0 {
			descend(depth - 1)
			add(depth)
		}
	}
	descend(n % 4)
	note, plus := x.note, x.plus // plus has its own copy of the point.
	x.X++
	add(note(plus(Point{1, 2}).X))
	add((*Statements).note(x, n))
	return total
}

// SetStep changes a field that holds a function.
func (x *Statements) SetStep(step func(int) int, none bool) {
	if x.step = step; none {
		x.step = nil
	}
}

// Step calls that field, which panics if it is nil.
func (x *Statements) Step(check bool) int {
	if check && x.step == nil {
		x.step = double
	}
	x.n = x.step(x.n%modulus) + 1
	return x.n
}

// Box swaps a value that is only carried.
func (x *Statements) Box(v any) (old any, wasOdd bool) {
	switch b := x.boxed.(type) {
	case int:
		x.n += b
	case string:
		x.text = larger(x.text, b)
	case nil, bool:
		x.on = b == v
	}
	if _, x.on = v.(int); x.on {
		x.Y = v.(int)
	}
	old, x.boxed = x.boxed, v
	return old, errors.Is(x.err, errOdd)
}

// Text indexes, slices and converts a string, and hands it to other packages.
func (x *Statements) Text(i int, parts ...string) (byte, []rune) {
	var b strings.Builder
	b.WriteString(x.text[:min(2, len(x.text))])
	x.text = strings.ToUpper(b.String())
	x.text += strings.Join(parts, "-")
	return x.text[i], []rune(x.text[i:])
}

// Names gives its variables the names that generated code would like to have.
func (x *Statements) Names(m, tx, s int, _ bool, ctx string) (err, stmlite int) {
	universal, context, o, t, w := m+1, tx+2, s+3, len(ctx), x.n
	x.n = universal + context
	{
		x := x.Point
		x.X += o
		len, new := t, w
		err = x.X + len + new
	}
	if n := x.n; n > 3 {
		n := n * 2
		x.n = n
	}
	type local struct{ tx, m int }
	const r0 = 2
	var args, result = local{tx, x.n}, r0
	stmlite = args.m + args.tx + result
	return
}

// Unnamed names neither its receiver nor its parameters.
func (*Statements) Unnamed(int, string) int { return modulus }

// Hits checks its receiver for nil.
func (x *Statements) Hits() int {
	if x == nil {
		return 0
	}
	return x.hits + x.counter.hits //nolint:staticcheck // Both spellings are meant.
}

// Reset replaces the whole value, now and then.
func (x *Statements) Reset(n int) {
	switch n {
	case 0:
		*x = Statements{}
	case 1:
		*x = Statements{n: x.trace, trace: x.n, Point: x.Point, step: double}
	case 2:
		saved := *x
		x.n, x.trace = 0, 0
		x.Hit()
		saved.hits = x.hits
		*x = saved
	}
}
