package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

// sentState is a line of live.sent.jsonl, in which the sending node noted each value.
type sentState struct {
	Tip    struct{ East float64 }
	Joints []float64
}

func sentStates(t *testing.T) (states []sentState) {
	for line := range bytes.Lines(testutil.Corpus(t, "rr/live.sent.jsonl")) {
		var state sentState
		if err := json.Unmarshal(line, &state); err != nil {
			t.Fatal(err)
		}
		states = append(states, state)
	}
	return states
}

// liveTable exports live.robtap as CSV, and returns a function that gives a column's numbers.
func liveTable(t *testing.T, flags ...string) (column func(name string) []float64) {
	args := append([]string{"convert", testutil.CorpusPath("rr/live.robtap"), "-", "--to", "csv"}, flags...)
	rows, err := csv.NewReader(bytes.NewReader(testutil.Run(t, nil, "rrconv", args...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return func(name string) (numbers []float64) {
		for _, row := range rows[1:] {
			x, err := strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)
			if err != nil {
				t.Fatal(err)
			}
			numbers = append(numbers, x)
		}
		return numbers
	}
}

func TestReceiverHasEverySentValue(t *testing.T) {
	t.Parallel()
	var expected []float64
	for _, state := range sentStates(t) {
		expected = append(expected, state.Tip.East)
	}
	for _, flag := range []string{"--receiver=alpha", "--receiver=beta", "--unique"} {
		if got := liveTable(t, "--member", "state", flag)("packet.tip.east"); len(got) != 150 || !slices.Equal(got, expected) {
			t.Errorf("%s gives %v", flag, got)
		}
	}
}

func TestImagesAlignWithPrecedingState(t *testing.T) {
	t.Parallel()
	var expected []float64
	for states := range slices.Chunk(sentStates(t), 10) { // an image followed the first of every ten
		expected = append(expected, states[0].Joints[5])
	}
	if got := liveTable(t, "--align", "rig/pictures")("rig/state:packet.joints[5]"); len(got) != 15 || !slices.Equal(got, expected) {
		t.Errorf("got %v, want %v", got, expected)
	}
}

func TestPandasReadsSentValues(t *testing.T) {
	t.Parallel()
	const compare = `
import json, sys, pandas
def leaves(name, value):
    if isinstance(value, dict):
        return [leaf for key in value for leaf in leaves(name + "." + key, value[key])]
    return [(name, value)]
table, same = pandas.read_parquet(sys.argv[1]), 0
for i, line in enumerate(open(sys.argv[2], encoding="utf-8")):
    sent = json.loads(line)
    spares = sent.pop("spares")
    assert list(table["packet.spares.ticks"][i]) == [spare["ticks"] for spare in spares], i
    for name, want in leaves("packet", sent):
        got = table[name][i]
        got = json.loads(got) if isinstance(got, str) and isinstance(want, list) else got
        got = got[0] if name.startswith("packet.motor.") else got  # a pod travels as an array of one
        assert (list(got) if isinstance(want, list) else got) == want, (i, name, got, want)
    same += 1
print(len(table), same, end="")`
	python, out := testutil.Python(t, "pandas, pyarrow"), filepath.Join(t.TempDir(), "state.parquet")
	testutil.Run(t, nil, "rrconv", "convert", testutil.CorpusPath("rr/live.robtap"), out, "--member", "state", "--receiver", "alpha")
	if got := testutil.Run(t, nil, python, "-c", compare, out, testutil.CorpusPath("rr/live.sent.jsonl")); string(got) != "150 150" {
		t.Errorf("got %q", got)
	}
}
