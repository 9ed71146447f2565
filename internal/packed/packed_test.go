package packed

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestEveryStoreBreaksEveryLink(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var w Word
		links := []Link{NoLink, w.LoadLinked()}
		stores := rapid.SampledFrom([]uint64{1, 1<<32 - 2, 1<<44 - 100}).Draw(t, "stores")
		w.bits.Store(stores << valueBits)
		for _, v := range rapid.SliceOfN(rapid.SampledFrom([]uint32{0, Values - 1}), 0, 20).Draw(t, "values") {
			link := w.LoadLinked()
			require.True(t, w.Validate(link))
			require.True(t, w.StoreConditional(link, v))
			stores++
			require.Equal(t, v, w.LoadLinked().Value())
			require.Equal(t, stores, w.LoadLinked().Stores())
			links = append(links, link)
			for _, old := range links {
				require.False(t, w.Validate(old) || w.StoreConditional(old, 0))
			}
		}
	})
}
