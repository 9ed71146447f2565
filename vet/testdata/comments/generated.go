// Code generated for a test. DO NOT EDIT.

package comments

import "github.com/atomkit/atomkit/stmlite"

func Generated(*stmlite.Tx) { println() }

func alone() error { return stmlite.Atomically(nil) }
