package effects

import (
	"path"
	"strings"
)

// A rule gives a kind to some of a package's names. They are patterns for path.Match with spaces
// between them, and a method is written Type.Method.
type rule struct {
	kind  Kind
	names string
}

// table has the rules of each package. The first that matches decides.
var table = map[string][]rule{
	"fmt":        {{IO, "Print* Fprint* Scan Scanf Scanln Fscan*"}},
	"log":        {{None, "New Default Flags Prefix Writer Logger.Flags Logger.Prefix Logger.Writer"}, {IO, "*"}},
	"log/slog":   {{IO, "Debug* Info* Warn* Error* Log LogAttrs Set* Logger.Debug* Logger.Info* Logger.Warn* Logger.Error* Logger.Log* *Handler.Handle"}},
	"log/syslog": {{IO, "*"}},

	"io":            {{IO, "Copy* ReadAll ReadAtLeast ReadFull WriteString *.Read* *.Write* *.Close* *.Seek *.Unread*"}},
	"io/fs":         {{IO, "Glob Lstat Read* Stat WalkDir *FS.* File.* ReadDirFile.*"}},
	"io/ioutil":     {{None, "NopCloser"}, {IO, "*"}},
	"bufio":         {{IO, "Reader.Read* Reader.Peek Reader.Discard Reader.WriteTo Writer.Write* Writer.Flush Writer.ReadFrom Scanner.Scan"}},
	"path/filepath": {{IO, "EvalSymlinks Glob Walk WalkDir"}},
	"os": {
		{None, "Is* SameFile NewSyscallError Expand* Getenv LookupEnv Environ Get*id Getpagesize TempDir DirFS *Error.* File.Name ProcessState.* Signal.*"},
		{IO, "*"},
	},
	"os/exec":   {{IO, "LookPath Cmd.Run Cmd.Start Cmd.Wait Cmd.*Output Cmd.*Pipe"}},
	"os/signal": {{IO, "*"}},
	"os/user":   {{IO, "Current Lookup*"}},
	"syscall":   {{None, "*.* Byte* Nsec* Time*To* Get*id Getpagesize"}, {IO, "*"}},

	"net": {
		{None, "*.LocalAddr *.RemoteAddr *.Addr"},
		{IO, "Dial Dial[A-Z]* Listen Listen[A-Z]* Lookup* Resolve*Addr Dialer.Dial* ListenConfig.Listen* Resolver.* *Conn.* conn.* *Listener.*"},
	},
	"net/http": {
		{IO, "Get Head Post PostForm Error NotFound Redirect SetCookie ListenAndServe* Serve ServeTLS ServeContent ServeFile*"},
		{IO, "Client.* Server.* *.RoundTrip *.ServeHTTP ResponseWriter.Write* Flusher.Flush ResponseController.*"},
	},
	"net/rpc":      {{IO, "Dial* Client.*"}},
	"net/smtp":     {{IO, "Dial SendMail Client.*"}},
	"crypto/tls":   {{IO, "Dial DialWithDialer Listen Dialer.* Conn.Read Conn.Write Conn.Close* Conn.Handshake*"}},
	"database/sql": {{IO, "DB.* Conn.* Tx.* Stmt.* Rows.* Row.*"}},

	"encoding/binary": {{IO, "Read ReadUvarint ReadVarint Write"}},
	"encoding/csv":    {{IO, "Reader.Read* Writer.Write* Writer.Flush"}},
	"encoding/gob":    {{IO, "Encoder.Encode* Decoder.Decode*"}},
	"encoding/json":   {{IO, "Encoder.Encode Decoder.Decode Decoder.Token"}},
	"encoding/xml":    {{IO, "Encoder.Encode* Decoder.Decode* Decoder.Token"}},
	"html/template":   {{IO, "Template.Execute*"}},
	"text/template":   {{IO, "Template.Execute*"}},
	"runtime/debug":   {{IO, "PrintStack"}},

	"sync": {
		{Goroutine, "WaitGroup.Go"},
		{Lock, "*.Lock *.Unlock *.RLock *.RUnlock *.Try* Cond.* WaitGroup.* Once.*"},
		{Atomic, "Map.*"},
	},
	"sync/atomic": {{Atomic, "*"}},
	"expvar":      {{Atomic, "*.Add* *.Set *.Delete"}},
	"context":     {{Goroutine, "AfterFunc"}, {Clock, "WithTimeout* WithDeadline*"}},
	"time":        {{Goroutine, "AfterFunc"}, {Clock, "Now Since Until Sleep After Tick NewTimer NewTicker Timer.* Ticker.*"}},

	"math/rand":    {{None, "New*"}, {Random, "*"}},
	"math/rand/v2": {{None, "New* *Binary"}, {Random, "*"}},
	"crypto/rand":  {{Random, "*"}},
	"hash/maphash": {{Random, "MakeSeed"}},

	"golang.org/x/sync/errgroup":  {{Goroutine, "Group.Go Group.TryGo"}, {Lock, "Group.Wait"}},
	"golang.org/x/sync/semaphore": {{Lock, "Weighted.*"}},
}

var builtins = map[string]Kind{"print": IO, "println": IO, "close": Channel}

// streamFirst has the functions that do I/O on their first argument alone.
var streamFirst = map[string]string{
	"fmt":             "Fprint* Fscan*",
	"io":              "ReadAll ReadAtLeast ReadFull WriteString",
	"encoding/binary": "Read* Write",
}

// inMemory has the types of readers and writers that do no I/O.
var inMemory = map[string]string{
	"bytes":        "Buffer Reader",
	"strings":      "Builder Reader",
	"hash":         "*",
	"hash/maphash": "Hash",
	"fmt":          "State",
}

func lookup(pkg, name string) Kind {
	for _, r := range table[pkg] {
		if Matches(r.names, name) {
			return r.kind
		}
	}
	return None
}

// Matches reports whether name fits one of the patterns, which are as in a rule.
func Matches(patterns, name string) bool {
	for pattern := range strings.FieldsSeq(patterns) {
		if ok, _ := path.Match(pattern, name); ok {
			return true
		}
	}
	return false
}
