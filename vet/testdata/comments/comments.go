// Package comments silences reports.
package comments

import "github.com/atomkit/atomkit/stmlite"

func trace() { println() }

func statements() (runs int) {
	_ = stmlite.Atomically(func(*stmlite.Tx) error {
		runs++    //atomkit:ignore It counts attempts.
		println() // want `I/O`
		//atomkit:ignore The reason
		// may go on.
		if runs > 1 {
			println()
			println()
		}
		trace()   //atomkit:ignore This call, and so what it reaches.
		println() // want `I/O`
		return nil
	})
	//atomkit:ignore
	return len(stmlite.Atomically(func(*stmlite.Tx) error { runs++; return nil }).Error())
}

// Function is silenced as a whole.
//
//atomkit:ignore It is for debugging.
func Function(*stmlite.Tx) {
	println()
}

func Wrong(tx *stmlite.Tx) {
	tx.Await(true) //atomkit:ignore // want `//atomkit:ignore silences nothing here: remove it`
	println()      // atomkit:ignore // want `I/O` `this comment silences nothing: write //atomkit:ignore`
	println()      //atomkit:ingore // want `I/O` `this comment silences nothing`
	println()      //atomkit:nolint // want `I/O` `this comment silences nothing`
	if tx != nil {
		tx.Retry()
	} //atomkit:ignore // want `silences nothing here`
	println() // want `I/O`
}

func callsGenerated() error {
	return stmlite.Atomically(func(tx *stmlite.Tx) error {
		Generated(tx)
		irrevocableMethod(tx)
		irrevocableMethod(stmlite.Default()) // want `stmlite.Default\(\) is used where`
		return alone()                       // want `alone starts a separate transaction`
	})
}

//atomkit:transactional
type forTheGenerator struct{}
