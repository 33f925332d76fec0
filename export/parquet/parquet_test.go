package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// write puts a table, or its parts, in a directory.
func write(t *testing.T, directory string, o rrconv.WriteOptions, rows ...[]model.Element) {
	t.Helper()
	var messages []*model.Message
	for i, row := range rows {
		messages = append(messages, testutil.Event("a", float64(i), row...))
	}
	var file bytes.Buffer
	o.Format, o.Formats = "parquet", rrconv.Table{Format()}
	e := testutil.Watch(&o)
	if o.SplitEvery > 0 {
		o.Create = e.Create
	} else {
		e.Files[o.FileName] = &file
	}
	_, err := rrconv.Convert(t.Context(), &file, bytes.NewReader(testutil.Encode(t, "v2", messages...)), rrconv.ConvertOptions{Write: o})
	for name, data := range e.Files {
		err = errors.Join(err, os.WriteFile(filepath.Join(directory, name), data.Bytes(), 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func row(elements ...model.Element) []model.Element { return elements }

// troubles writes the files with which other people's readers have had some.
func troubles(t *testing.T) string {
	directory := t.TempDir()
	named := func(name string) rrconv.WriteOptions { return rrconv.WriteOptions{FileName: name + ".parquet"} }
	write(t, directory, rrconv.WriteOptions{FileName: "a.parquet", SplitEvery: 2 * time.Second},
		row(model.Numbers[int32]("v", 1)), row(model.Numbers[int32]("v", 2)), row(model.Numbers("v", 1.4), model.Numbers[int32]("late", 7)))
	write(t, directory, named("nan"), row(model.Numbers("v", 1.0)), row(model.Numbers("v", math.NaN())), row(model.Numbers("v", 2.0)))
	write(t, directory, named("void1"), row(model.Void("note")))
	write(t, directory, named("void2"), row(model.Numbers[int64]("note", 1<<60+1)))
	write(t, directory, named("text"), row(model.String("scene", strings.Repeat("x", 4_300_000))), row(model.String("scene", "")))
	write(t, directory, named("bounds"),
		row(model.Numbers[uint32]("u", math.MaxUint32), model.Numbers[int8]("i", -3), model.Numbers("f", float32(-0.5)), model.String("s", "é"), model.Numbers("b", true)),
		row(model.Numbers[uint32]("u", 1), model.Numbers[int8]("i", 4), model.Numbers("f", float32(0)), model.String("s", ""), model.Numbers("b", false)))
	long := make([]int16, maxUnsplitLength/2+3)
	long[0], long[len(long)-1] = -1, 7
	write(t, directory, named("long"), row(model.Numbers[int16]("v", 1, 2)), row(model.Array("v", long)), row(model.Numbers[int16]("v", 3)))
	return directory
}

func TestDuckDBFiltersAndGlobs(t *testing.T) {
	t.Parallel()
	script := testutil.NodeScript(t, "query.js")
	query := strings.ReplaceAll(`select
		(select list(v::varchar || coalesce(late::varchar, '') order by message) from '@a.part*.parquet'),
		(select count(*)::int from '@nan.parquet' where v = 'nan'::double),
		(select note::varchar from read_parquet('@void*.parquet', union_by_name=true) where note is not null),
		(select length(scene)::int from '@text.parquet' where scene > 'w'),
		(select count(*)::int from '@bounds.parquet' where u > 4e9 and i < 0 and f < 0 and s > 'z' and b),
		(select count(*)::int from '@bounds.parquet' where u = 1 and i = 4 and f = 0 and s = '' and not b),
		(select list([len(v), v[1], v[-1]]::int[] order by message) from '@long.parquet')`, "@", filepath.ToSlash(troubles(t))+"/")
	want := `[[["1.0","2.0","1.47"],1,"1152921504606846977",4300000,1,1,[[2,1,2],[4194307,-1,7],[1,3,3]]]]`
	if got := string(bytes.TrimSpace(testutil.Run(t, []byte(query), "node", script))); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestPyarrowFiltersAndGlobs(t *testing.T) {
	t.Parallel()
	python := testutil.Python(t, "pyarrow.dataset")
	const script = `import glob, os, sys, pyarrow as pa, pyarrow.compute as pc, pyarrow.dataset as ds, pyarrow.parquet as pq
os.chdir(sys.argv[1])
f, count = ds.field, lambda name, where: ds.dataset(name + ".parquet").to_table(filter=where).num_rows
print(ds.dataset(sorted(glob.glob("a.part*"))).to_table(["v", "late"]).to_pydict(), count("nan", f("v") != 1), count("text", f("scene") > "w"))
print(pa.concat_tables([pq.read_table(n) for n in ("void1.parquet", "void2.parquet")], promote_options="default")["note"].to_pylist())
print(count("bounds", (f("u") > 4000000000) & (f("i") < 0) & (f("f") < 0) & (f("s") > "z") & f("b")), count("bounds", (f("u") == 1) & (f("f") == 0) & (f("s") == "")))
print([(len(v), v[0].as_py(), v[-1].as_py()) for v in pq.read_table("long.parquet")["v"]])`
	want := "{'v': [1.0, 2.0, 1.4], 'late': [None, None, 7]} 2 1\n[None, 1152921504606846977]\n1 1\n[(2, 1, 2), (4194307, -1, 7), (1, 3, 3)]\n"
	if got := strings.ReplaceAll(string(testutil.Run(t, nil, python, "-c", script, troubles(t))), "\r", ""); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTheFooterHasNoBoundsThatWouldMislead(t *testing.T) {
	t.Parallel()
	directory := troubles(t)
	for name, want := range map[string]string{"nan": "[]", "text": "[]", "void1": "[]", "bounds": "[1 -1 -3 4 -0.5 0 é false true]"} {
		data := testutil.ReadFile(t, filepath.Join(directory, name+".parquet"))
		file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
		if err != nil || len(data) > 100_000 {
			t.Fatal(name, len(data), err)
		}
		var got []string
		for _, chunk := range file.RowGroups()[0].ColumnChunks()[4:] {
			if minimum, maximum, ok := chunk.(*parquet.FileColumnChunk).Bounds(); ok {
				got = append(got, strings.TrimSpace(fmt.Sprint(minimum.String(), " ", maximum.String())))
			}
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s has the bounds %v, want %s", name, got, want)
		}
	}
}

func TestBoundsAreThoseOfAPlainSearch(t *testing.T) {
	t.Parallel()
	testutil.Check(t, func(t *rapid.T) {
		kind := numeric.Kind(rapid.IntRange(int(numeric.Double), int(numeric.Uint64)).Draw(t, "kind"))
		values := rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom([]byte{0, 1, 0x7f, 0x80, 0xff}), kind.Size(), kind.Size()), 1, 5).Draw(t, "values")
		got := (&page{column: &column{Column: &fields.Column{Kind: kind}}, values: slices.Concat(values...), count: len(values)}).boundsOf()
		order := func(a, b []byte) int { return compare(kind, a, b) }
		hasNaN := slices.ContainsFunc(values, func(v []byte) bool { return math.IsNaN(numeric.AsFloat(kind, v)) })
		if got.unknown != hasNaN || !hasNaN && (order(got.minimum, slices.MinFunc(values, order)) != 0 || order(got.maximum, slices.MaxFunc(values, order)) != 0) {
			t.Fatalf("got %+v", got)
		}
	})
}

func TestManyPagesAndRowGroupsKeepEveryRow(t *testing.T) {
	t.Parallel()
	type sample struct {
		Message int64   `parquet:"message,optional"`
		Note    *string `parquet:"note,optional"`
	}
	var rows [][]model.Element
	for i := range 300 {
		rows = append(rows, row(model.Array("pixels", bytes.Repeat([]byte{byte(i)}, 400*i+i%7))))
		if i%3 == 0 {
			rows[i] = append(rows[i], model.String("note", strings.Repeat(fmt.Sprint(i%10), 200*i)))
		}
	}
	directory := t.TempDir()
	write(t, directory, rrconv.WriteOptions{FileName: "a.parquet"}, rows...)
	got, err := parquet.ReadFile[sample](filepath.Join(directory, "a.parquet"))
	if err != nil || len(got) != len(rows) {
		t.Fatal(len(got), err)
	}
	for i, s := range got {
		if s.Message != int64(i+1) || (s.Note != nil) != (i%3 == 0) || s.Note != nil && *s.Note != string(rows[i][1].Data) {
			t.Fatalf("row %d is message %d", i, s.Message)
		}
	}
	const script = `import sys, pyarrow.parquet as pq
f = pq.ParquetFile(sys.argv[1])
print(f.num_row_groups, all(v.values.buffers()[1].to_pybytes()[v.values.offset:][:len(v)] == bytes([i % 256]) * (400 * i + i % 7) for i, v in enumerate(f.read()["pixels"])))`
	if said := testutil.Run(t, nil, testutil.Python(t, "pyarrow"), "-c", script, filepath.Join(directory, "a.parquet")); string(bytes.TrimSpace(said)) != "2 True" {
		t.Errorf("pyarrow says %s", said)
	}
}
