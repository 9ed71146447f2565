package panics

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

var errBroken = errors.New("broken")

func brokenOperation() { panic(errBroken) }

func caught() (c *Caught) {
	defer func() { c = Catch(recover()) }()
	brokenOperation()
	return nil
}

func TestRecoverGetsTheValueUnchanged(t *testing.T) {
	assert.Same(t, errBroken, testkit.Recovered(caught().Raise))
}

func TestACrashShowsWhereThePanicBegan(t *testing.T) {
	assert.Regexp(t, `(?s)brokenOperation\s+\S+panics_test.go:\d+.*panic: broken`, testkit.Crash(t, caught().Raise))
}
