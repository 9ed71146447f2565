package effects_test

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/effects"
)

const prelude = `package p
import ("bytes"; "context"; "fmt"; "hash"; "io"; "log"; "log/slog"; "math/rand/v2"; "os"; "strings"; "sync"; "sync/atomic"; "text/template"; "time")
func _[C ~chan int](ch chan int, generic C, w io.Writer, h hash.Hash, b *strings.Builder, buf bytes.Buffer, err error, page *template.Template,
	mu struct{ sync.RWMutex }, l sync.Locker, wg *sync.WaitGroup, m *sync.Map, p *atomic.Pointer[int], cancel context.CancelFunc, at time.Time) {
`

var statements = map[effects.Kind][]string{
	effects.None: {
		`fmt.Sprintf("")`, `fmt.Fprint(b)`, `fmt.Fprint(&buf)`, `b.WriteByte(0)`, `h.Write(nil)`, `page.Execute(b, 0)`, `err.Error()`,
		`at.Add(1)`, `time.Second.String()`, `slog.Int("", 0)`, `os.IsExist(err)`, `rand.NewPCG(1, 2)`, `context.Background()`,
		`clear([]int{})`, `for range 3 {}`, `func() { println() }()`, `_ = context.CancelFunc(nil)`,
	},
	effects.IO: {
		`fmt.Println()`, `fmt.Fprint(w)`, `w.Write(nil)`, `io.Writer.Write(w, nil)`, `page.Execute(w, 0)`, `println()`, `log.Fatal()`,
		`slog.Info("")`, `os.Exit(1)`, `os.Stdout.Sync()`, `(os.ReadFile)("")`,
	},
	effects.Channel:   {`ch <- 1`, `<-ch`, `select {}`, `close(ch)`, `for range ch {}`, `for range generic {}`, `cancel()`},
	effects.Goroutine: {`go b.Reset()`, `wg.Go(nil)`, `time.AfterFunc(1, nil)`},
	effects.Lock:      {`mu.RLock()`, `mu.TryLock()`, `l.Unlock()`, `wg.Wait()`},
	effects.Atomic:    {`atomic.AddInt32(nil, 1)`, `p.Load()`, `m.Store(1, 1)`},
	effects.Clock:     {`time.Now()`, `time.Since(at)`, `time.Sleep(1)`},
	effects.Random:    {`rand.IntN(6)`, `rand.N[int](6)`, `rand.New(nil).Int()`},
}

func TestEachStatementHasItsKind(t *testing.T) {
	var lines []string
	var want []effects.Kind
	for kind, list := range statements {
		for _, line := range list {
			lines, want = append(lines, line), append(want, kind)
		}
	}
	files := token.NewFileSet()
	file := testkit.Must(parser.ParseFile(files, "p.go", prelude+strings.Join(lines, "\n")+"}", 0))
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
	_, err := (&types.Config{Importer: importer.Default()}).Check("p", files, []*ast.File{file}, info)
	require.NoError(t, err)
	for i, stmt := range file.Decls[1].(*ast.FuncDecl).Body.List {
		var n ast.Node = stmt
		switch stmt := stmt.(type) {
		case *ast.ExprStmt:
			n = stmt.X
		case *ast.AssignStmt:
			n = stmt.Rhs[0]
		}
		assert.Equal(t, want[i].String(), effects.OfNode(info, n).String(), lines[i])
	}
}
