//atomkit:ignore The whole file.

package comments

import "github.com/atomkit/atomkit/stmlite"

func InFile(*stmlite.Tx) { println() }
