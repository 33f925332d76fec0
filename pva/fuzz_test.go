package pva_test

import (
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

func FuzzDecode(f *testing.F) {
	const maxSeedSize = 8 << 10
	for _, path := range testutil.Glob(f, testutil.CorpusPath("pva/*.pva")) {
		if data := testutil.ReadFile(f, path); len(data) <= maxSeedSize {
			f.Add(data)
		}
	}
	f.Add(testutil.Encode(f, "pva", testutil.Messages(testutil.State, 2)...))
	for _, c := range layoutCases {
		f.Add(stream(c.before, c.frame))
	}
	for _, c := range valueCases {
		f.Add(reply(c.full))
	}
	f.Fuzz(func(t *testing.T, data []byte) { testutil.CheckFirstLaw(t, "pva", data) })
}

func TestTruncatedOrMutatedInput(t *testing.T) {
	t.Parallel()
	streams := [][]byte{testutil.Encode(t, "pva", smallCarriedMessage()), clientStream}
	for _, name := range []string{"bounded-le", "redefine-be", "unionarrays-le"} {
		streams = append(streams, testutil.Corpus(t, "pva/"+name+".server.pva"))
	}
	for _, data := range streams {
		testutil.EachDamage(data, func(damaged []byte) { testutil.CheckFirstLaw(t, "pva", damaged) })
	}
}

func TestRandomTrees(t *testing.T) {
	t.Parallel()
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "pva"})
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "pva", Arrays: true})
}
