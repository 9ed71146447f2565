package main

import (
	"testing"

	"github.com/atomkit/atomkit/internal/check/oracle"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestTheTwinsDoWhatTheLadderDoes(t *testing.T) {
	ladder := func() *Ladder { return newLadder(30) }
	oracle.WaitFree(t, ladder, NewWaitFreeLadder, 1, testkit.Rounds(600))
	oracle.Tx(t, ladder, NewTxLadder, 2, testkit.Rounds(300))
	oracle.LinearizableWaitFree(t, ladder, NewWaitFreeLadder, 3, 12)
	oracle.LinearizableTx(t, ladder, NewTxLadder, 4, 12)
}
