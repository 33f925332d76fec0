package export_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
)

func unevenIn(t *testing.T, format string) (directory, notices string) {
	directory = t.TempDir()
	notices, err := exportTo(t, directory, testutil.Encode(t, "v4", uneven()...), rrconv.WriteOptions{Format: format})
	if err != nil {
		t.Fatal(err)
	}
	return directory, notices
}

func TestUnevenFieldsInCSV(t *testing.T) {
	t.Parallel()
	directory, notices := unevenIn(t, "csv")
	var names []string
	files, _ := os.ReadDir(directory)
	for _, f := range files {
		names = append(names, f.Name())
	}
	if want := []string{"lab....CON.csv", "lab....con~2.csv", "lab.a.csv", "lab.keys.csv"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
	const none = "00000000-0000-0000-0000-000000000000"
	var poses []string
	for _, part := range []string{"orientation.w", "orientation.x", "orientation.y", "orientation.z", "position.x", "position.y", "position.z"} {
		poses = append(poses, "pose."+part+"[0],pose."+part+"[1]")
	}
	want := "time,message,sender,widens,splits.int64,splits.double,splits.string,length[0],length[1],length[2],maybe.x," +
		"grid[0][0],grid[0][1],grid[0][2],grid[1][0],grid[1][1],grid[1][2],grid[2][0],grid[2][1],grid[2][2]," + strings.Join(poses, ",") +
		",tracks.id[0],tracks.id[1],tracks.id[2],tracks.label[0],tracks.label[1],tracks.label[2],time~2,z.real,z.imag,late,nested," +
		"mixed.int16[0],mixed.int16[1],mixed.int16[2],mixed.string[0],mixed.string[1],mixed.string[2]\r\n" +
		",1," + none + `,-1,9007199254740993,,,1.5,,,,11,12,13,21,22,23,,,,1.0,,2.0,,3.0,,4.0,,5.0,,6.0,,7.0,,1,,3,,,"'=1+1",18446744073709551615,1.0,-2.0,,,,,,,,` + "\r\n" +
		",2," + none + ",200,,0.5,,2.5,NaN,-Inf,true,7,,,8,,,9,,,1.0,8.0,2.0,9.0,3.0,10.0,4.0,11.0,5.0,12.0,6.0,13.0,7.0,14.0,,,,,,,,,,,,,,,,,\r\n" +
		",3," + none + ",,,,\"a \"\"b\"\",\n\\xff\"" + strings.Repeat(",", 37) + `0.10000000149011612,"[[1],[2,3]]",1,,-3,,two,` + "\r\n"
	if diff := cmp.Diff(want, string(testutil.ReadFile(t, filepath.Join(directory, "lab.a.csv")))); diff != "" {
		t.Error(diff)
	}
	if keys := string(testutil.ReadFile(t, filepath.Join(directory, "lab.keys.csv"))); !strings.HasPrefix(keys, "time,message,sender,map\r\n") || !strings.Contains(keys, `""key1199"":19}"`) {
		t.Errorf("a map with ever new keys gives %.200s", keys)
	}
	for _, want := range []string{"named arrays " + pose + ", lab.Thing", "one-way", "1 message without entries", "apostrophe", "not UTF-8"} {
		if strings.Count(notices, want) != 1 {
			t.Errorf("%q is not said once in\n%s", want, notices)
		}
	}
}

func TestParquetKeepsTypes(t *testing.T) {
	t.Parallel()
	directory, _ := unevenIn(t, "parquet")
	var files map[string]struct{ Types map[string]string }
	if err := json.Unmarshal(node(t, "duckdb.js", directory), &files); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"time": "TIMESTAMP WITH TIME ZONE", "time_ns": "BIGINT", "widens": "SMALLINT", "length": "DOUBLE[]", "maybe.x": "BOOLEAN", "grid": "SMALLINT[]",
		"grid.shape": "BIGINT[]", "tracks.label": "VARCHAR[]", "time~2": "UBIGINT", "late": "FLOAT", "z.imag": "DOUBLE",
	} {
		if got := files[directory+"/lab.a.parquet"].Types[name]; got != want {
			t.Errorf("%s is %q, want %s", name, got, want)
		}
	}
}

func TestNumPyKeepsShapes(t *testing.T) {
	t.Parallel()
	directory, _ := unevenIn(t, "npz")
	for _, name := range []string{"roboflex/cpp.rflx", "rr/state.rr2"} {
		if _, err := exportTo(t, directory, testutil.Corpus(t, name), rrconv.WriteOptions{Format: "npz"}); err != nil {
			t.Fatal(err)
		}
	}
	const script = `import numpy, sys
a, cube, state = (numpy.load(sys.argv[1] + "/" + name + ".npz") for name in ("lab.a", "core.cube", "robot.robot_state"))
print(cube["t"].shape, cube["t"][0, 1, 2, 3], state["packet.joint_position"].shape, state["time"][1], a["time"][0])
print(a["length.offsets"], a["late"], a["late.present"], a["z"].dtype, a["tracks.id.items_present"], a["grid.shape"][1])`
	want := "(1, 2, 3, 4) 123 (50, 7) 2020-03-09T14:00:00.004000000 NaT\n[0 1 4 4] [nan nan 0.1] [False False  True] complex128 [ True False  True] [3 1]\n"
	if got := string(testutil.Run(t, nil, testutil.Python(t, "numpy"), "-c", script, directory)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestAnExportIsTheSameOnAnyCoresAndFromAPipe(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	if err := testutil.WriteWorkload(&log, testutil.State, 1500_000); err != nil {
		t.Fatal(err)
	}
	late := slices.Clone(testutil.Messages(testutil.State, 1))
	late[0].Entries[0].Elements = append(late[0].Entries[0].Elements, uneven()[0].Entries[0].Elements...)
	log.Write(testutil.Encode(t, "v2", late...))
	for _, format := range []string{"csv", "npz", "parquet", "mcap", "svg"} {
		sum := func(workers int, live bool) [32]byte {
			var out bytes.Buffer
			o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: format, Formats: all.Formats(), Fields: []string{"packet.joint*", "length"}}, Workers: workers}
			_, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(log.Bytes()), o)
			if live {
				out.Reset()
				_, err = rrconv.Convert(t.Context(), &out, bytes.NewBuffer(log.Bytes()), o)
			}
			if err != nil {
				t.Fatal(format, err)
			}
			return sha256.Sum256(out.Bytes())
		}
		if want := sum(1, false); sum(3, false) != want || sum(2, true) != want {
			t.Errorf("%s differs", format)
		}
	}
}
