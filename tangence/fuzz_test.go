package tangence_test

import (
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

func FuzzDecode(f *testing.F) {
	for _, path := range testutil.Glob(f, testutil.CorpusPath("tangence/*.tng")) {
		if data := testutil.ReadFile(f, path); len(data) < 1<<12 {
			f.Add(data)
		}
	}
	for seed := range 8 {
		f.Add(testutil.Encode(f, format, testutil.Message().Example(seed)))
	}
	f.Add(event("'p 'm ' 62 'a 41 103e00 'b a1 0205 84 00000001"))
	f.Fuzz(func(t *testing.T, data []byte) { testutil.CheckFirstLaw(t, format, data) })
}

func TestTruncatedOrMutatedInput(t *testing.T) {
	t.Parallel()
	for _, data := range [][]byte{
		testutil.Corpus(t, "tangence/objects.server.tng"),
		testutil.Corpus(t, "tangence/idclash.server.tng"),
		testutil.Encode(t, format, testutil.Messages(testutil.State, 1)...)[len(opening):],
	} {
		testutil.EachDamage(data, func(damaged []byte) { testutil.CheckFirstLaw(t, format, damaged) })
	}
}
