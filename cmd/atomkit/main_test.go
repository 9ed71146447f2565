package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestUsageAndExitCodes(t *testing.T) {
	try := func(args ...string) (code int, stdout, stderr string) {
		var out, errs strings.Builder
		code = run(args, &out, &errs)
		return code, out.String(), errs.String()
	}
	for _, help := range []string{"help", "-h", "--help"} {
		code, stdout, stderr := try(help)
		assert.Equal(t, []any{0, ""}, []any{code, stderr})
		for _, c := range commands {
			assert.Contains(t, stdout, c.summary)
		}
	}
	code, stdout, stderr := try()
	assert.Equal(t, []any{2, ""}, []any{code, stdout})
	assert.Contains(t, stderr, "Usage:")
	code, _, stderr = try("vat")
	assert.Equal(t, 2, code)
	assert.Contains(t, stderr, `unknown command "vat"`)
}

func TestTheFlagCStaysFirst(t *testing.T) {
	assert.Equal(t, []string{"vet", "-C", "d", "-vettool=me", "./..."}, goVetArgs("me", []string{"-C", "d", "./..."}))
	assert.Equal(t, []string{"vet", "-C=d", "-vettool=me"}, goVetArgs("me", []string{"-C=d"}))
	assert.Equal(t, []string{"vet", "-vettool=me", "-tags", "t"}, goVetArgs("me", []string{"-tags", "t"}))
}
