//go:build toolchain

package toolchain

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

// checkout is the root of the module.
const checkout = "../../.."

const module = "github.com/atomkit/atomkit"

// users are programs that import one package each. Each body returns 7.
var users = map[string]string{
	"asm":  `p := new(asm.Uint64Pair); p.Store(1, 2); p.CompareAndSwap(1, 2, 3, 7); p.Swap(p.Load()); _, v := p.Load(); return int(v + asm.CompareExchange64(new(uint64), 0, 1))`,
	"llsc": `var w llsc.Word; var p llsc.Pointer[uint64]; p.Store(new(uint64(7))); _, l := w.LoadLinked(); w.StoreConditional(l, *p.Load()); return int(w.Load())`,
	"largevar": `w, _ := largevar.NewWeak([4]int16{}, 0); v, _ := largevar.New([4]int16{}, 0); v.Store([4]int16{7})
		w.Update(func(x *[4]int16) bool { *x = v.Load(); return true }); return int(w.Load()[0])`,
	"universal": `var l universal.Layout; p, a := universal.NewPool[int16](&l, 9), universal.NewArray[int16](&l, 9)
		o, _ := universal.NewWaitFree[int16, int16](&l, universal.Config{})
		return int(o.Do(func(m *universal.Mem, v int16) int16 { r, _ := p.Alloc(m); a.Set(m, 1, v); return p.Get(m, r) + a.Get(m, 1) }, 7))`,
	"mcas": `var l mcas.Loc[int16]; l.Store(1); mcas.CAS(mcas.Swap(&l, 1, 7)); return int(l.Load())`,
	"stmlite": `v, n := stmlite.NewVar[int16](6), 0
		stmlite.Atomically(func(tx *stmlite.Tx) error { v.Set(tx, v.Get(tx)+1); n = int(v.Get(tx)); return nil }); return n`,
	"stmlite/words": `n, p := 6, new(*int)
		words.Atomically(func(tx *words.Tx) error { words.StorePointer(tx, p, &n); words.Store(tx, words.LoadPointer(tx, p), words.Load(tx, &n)+1); return nil }); return n`,
	"stmlite/collections": `m := collections.NewMap[int16, int](); if m == nil { m.Put(nil, 1, m.Len(nil)) }; return 7`,
	"universal/replica": `o, n := replica.New(new(int16), func(p *int16) *int16 { return new(*p) }), 0
		replica.Do(o, func(p *int16, v int16) bool { *p = v; return true }, 7); o.Read(func(p *int16) { n = int(*p) }); return n`,
	"ring":                `q, _ := ring.New[int16](9); q.TryEnqueue(7); q.Enqueue(nil, 1); v, _ := q.TryDequeue(); q.Dequeue(nil); return int(v)`,
	"universal/queue":     `q, _ := queue.New[int16](9, 0); q.TryEnqueue(7); q.Peek(); v, _ := q.TryDequeue(); return int(v)`,
	"universal/pqueue":    `q, _ := pqueue.New(9, 0, func(a, b int16) int { return int(a - b) }); q.Push(7); v, _ := q.Pop(); return int(v)`,
	"universal/sortedmap": `m, _ := sortedmap.New[int16, int](9, 0, func(a, b int16) int { return int(a - b) }); m.Put(1, 7); v, _ := m.Get(1); return v`,
}

// command runs a program in dir. Arguments before it of the form A=b are its environment.
func command(dir string, args ...string) (string, error) {
	env := os.Environ()
	for strings.Contains(args[0], "=") {
		env, args = append(env, args[0]), args[1:]
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = dir, env
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func must(t *testing.T, dir string, args ...string) string {
	t.Helper()
	out, err := command(dir, args...)
	require.NoError(t, err, out)
	return out
}

// userModule writes a module outside the checkout, with a command for each user.
func userModule(t *testing.T) (dir string) {
	t.Helper()
	dir, root := t.TempDir(), testkit.Must(filepath.Abs(checkout))
	write := func(name, text string) {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	read := func(name string) string { return string(testkit.Must(os.ReadFile(filepath.Join(root, name)))) }
	write("go.sum", read("go.sum"))
	write("go.mod", strings.Replace(read("go.mod"), module, "user", 1)+
		fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, root))
	for pkg, body := range users {
		write(filepath.Base(pkg)+"/main.go", fmt.Sprintf(
			"package main\nimport %q\nfunc Run() int { %s }\nfunc main() { println(Run()) }\n", module+"/"+pkg, body))
	}
	write("host/main.go", `package main
		import "plugin"
		func main() {
			p, err := plugin.Open("user.so")
			if err != nil { panic(err) }
			run, _ := p.Lookup("Run")
			println(run.(func() int)())
		}`)
	return dir
}

// These are all small enough to inline; see "Inlining" in docs/architecture.md.
var hookCall = regexp.MustCompile(`CALL \S*(internal/(sched|race|packed)\.|` +
	`internal/shared\.(Step|Patience|controlled|yield|park|thread|\(\*(Uint|Pointer))|copying\.(afterLoads|beforeStores)|` +
	`\(\*Mem\)\.(place|validate)\(|(universal\.Cell\[.*\]|stmlite\.\(\*Var\[.*\]\))\.[GS]et\().*`)

func TestAUsersProgramWorksAndCallsNoHook(t *testing.T) {
	dir := userModule(t)
	for pkg := range users {
		t.Run(pkg, func(t *testing.T) {
			must(t, dir, "go", "build", "-o", "user", "./"+filepath.Base(pkg))
			assert.Equal(t, "7\n", must(t, dir, "./user"))
			assert.NotContains(t, must(t, dir, "go", "tool", "nm", "user"), " "+module+"/internal/checking.")
			code := must(t, dir, "go", "tool", "objdump", "-s", "atomkit|^main", "user")
			require.Contains(t, code, "CALL "+module)
			for function := range strings.SplitSeq(code, "\nTEXT ") {
				// The compiler's own wrappers are in method tables, and on no hot path.
				if name, _, _ := strings.Cut(function, "\n"); !strings.Contains(name, "<autogenerated>") {
					assert.Empty(t, hookCall.FindAllString(function, 3), name)
				}
			}
		})
	}
}

func TestAPluginWorks(t *testing.T) {
	dir := userModule(t)
	must(t, dir, "go", "build", "-o", "load", "./host")
	for _, pkg := range []string{"asm", "queue", "ring"} { // Those with assembly under them.
		must(t, dir, "go", "build", "-buildmode=plugin", "-o", "user.so", "./"+pkg)
		assert.Equal(t, "7\n", must(t, dir, "./load"))
	}
}

func TestArm64UsesOrderedInstructions(t *testing.T) {
	dir := userModule(t)
	disassemble := func(pkg, function string) string {
		must(t, dir, "GOARCH=arm64", "go", "build", "-o", "user", "./"+pkg)
		return must(t, dir, "go", "tool", "objdump", "-s", function, "user")
	}
	for _, function := range []string{"loadPair", "casPair", "exchangePair"} {
		code := disassemble("asm", `asm\.`+function)
		assert.Regexp(t, `(?s)LDAXP .*STLXP `, code)
		if function == "loadPair" { // With LSE2: the LDP comes after an LDAR on every path, and just before DMB ISHLD.
			assert.Regexp(t, `^[^\n]*\n(.*\t(MOVD|ADD) .*\n)*.*\tLDAR `, code)
			code = regexp.MustCompile(`\tLDP \(R0\).*\n.*\td50339bf\t`).ReplaceAllString(code, "\tordered load\t")
			assert.Contains(t, code, "ordered load")
		}
		assert.NotRegexp(t, `\b(LDXP|STXP|LDP|STP)\b`, code)
		// The disassembler may not know the CASP family, so go by the encoding.
		const family, familyMask, acquireRelease = 0x48207C00, 0xFFA07C00, 1<<22 | 1<<15
		var ordering []uint64
		for _, m := range regexp.MustCompile(`\t([0-9a-f]{8})\t`).FindAllStringSubmatch(code, -1) {
			if word := testkit.Must(strconv.ParseUint(m[1], 16, 32)); word&familyMask == family {
				ordering = append(ordering, word&acquireRelease)
			}
		}
		assert.Equal(t, []uint64{acquireRelease}, ordering, "one CASP, and that a CASPAL")
	}
	assert.Regexp(t, `(?s)\t(c8e2fc04)\t.*LDAXR .*STLXR `, disassemble("asm", `asm\.exchange64`), "CASAL, or the loop")
	assert.Regexp(t, `(?s)DMB \$10.*VLD1.*VST1.*DMB \$9.*RET`, disassemble("queue", `copying\.copyWords`))
	assert.Regexp(t, `(?s)LDAR.*copying\.afterLoads.*LDAR`, disassemble("largevar", `largevar\.\(\*Weak\[go.shape.*\)\.Load$`))
}
