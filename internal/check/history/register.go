package history

import "fmt"

// A Register is a variable with LL, VL and SC, as numbered threads use it. A value
// that is torn shows as a number that was never stored.
type Register interface {
	Load() int
	Store(v int)
	// LoadLinked may fail, and then names a thread that has stored, or Unknown.
	LoadLinked(thread int) (v, witness int, ok bool)
	Validate(thread int) bool
	StoreConditional(thread, v int) bool
}

// Unknown is the writer of a value that no thread's SC stored.
const Unknown = -1

// RegisterState models a Register.
type RegisterState struct {
	Value  int
	writer int
	linked [4]bool
}

// Set models a store.
func (s *RegisterState) Set(v int) { *s = RegisterState{Value: v, writer: Unknown} }

// A RegisterOp is a call on a Register.
type RegisterOp = Op[Register, RegisterState]

// The calls that take no argument.
var (
	Load = Exact("Load", Register.Load, func(s *RegisterState) int { return s.Value })

	LL = RegisterOp{"LL", func(r Register, thread int) string {
		v, witness, ok := r.LoadLinked(thread)
		if !ok {
			return fmt.Sprint("witness ", witness)
		}
		return fmt.Sprint(v)
	}, func(s RegisterState, thread int, result string) (RegisterState, bool) {
		s.linked[thread] = result == fmt.Sprint(s.Value)
		return s, s.linked[thread] || result == fmt.Sprint("witness ", s.writer)
	}}

	VL = RegisterOp{"VL", func(r Register, thread int) string {
		return fmt.Sprint(r.Validate(thread))
	}, func(s RegisterState, thread int, result string) (RegisterState, bool) {
		return s, result == fmt.Sprint(s.linked[thread])
	}}
)

// SC stores v conditionally.
func SC(v int) RegisterOp {
	return RegisterOp{fmt.Sprint("SC ", v), func(r Register, thread int) string {
		return fmt.Sprint(r.StoreConditional(thread, v))
	}, func(s RegisterState, thread int, result string) (RegisterState, bool) {
		if !s.linked[thread] {
			return s, result == "false"
		}
		return RegisterState{Value: v, writer: thread}, result == "true"
	}}
}

// Store stores v.
func Store(v int) RegisterOp {
	return Exact(fmt.Sprint("Store ", v),
		func(r Register) bool { r.Store(v); return true },
		func(s *RegisterState) bool { s.Set(v); return true })
}

// RegisterPrograms are what the threads do in the scenarios of every Register.
var RegisterPrograms = map[string][][]RegisterOp{
	"two-SCs-each":  {{LL, SC(1), LL, SC(2)}, {LL, VL, SC(3), LL, SC(4)}},
	"ABA":           {{LL, VL, SC(9)}, {LL, SC(1), LL, SC(0), LL, SC(2)}},
	"failed-SC":     {{LL, SC(1), SC(5), LL, SC(2)}, {Load, Load}},
	"stores":        {{Store(1), Store(0), Load}, {LL, SC(2), Store(3)}},
	"three-threads": {{LL, SC(1)}, {LL, SC(2), Load}, {Store(3), LL, VL}},
}
