// Code generated for a test. DO NOT EDIT.

package comments

import (
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/twin"
)

func Generated(*stmlite.Tx) { println() }

func alone() error { return stmlite.Atomically(nil) }

func irrevocableMethod(s stmlite.Scope) {
	twin.Run(s, stmlite.Irrevocable, func(*stmlite.Tx) { trace() })
}
