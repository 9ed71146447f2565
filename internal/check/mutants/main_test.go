package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryEditStillFitsTheCode(t *testing.T) {
	for _, m := range mutants {
		assert.NotEqual(t, m.moot == "", m.edits == nil, m.name)
		for _, e := range m.edits {
			text, err := os.ReadFile(filepath.Join("..", "..", "..", e.file))
			require.NoError(t, err)
			_, err = e.apply(string(text))
			assert.NoError(t, err, m.name)
		}
	}
}
