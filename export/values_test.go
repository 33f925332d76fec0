package export_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/conformance"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func node(t *testing.T, script string, args ...string) []byte {
	t.Helper()
	return testutil.Run(t, nil, "node", append([]string{testutil.NodeScript(t, script)}, args...)...)
}

// exportTo writes a log into a directory, as files or as one named after the format, and returns the notices.
func exportTo(t *testing.T, directory string, log []byte, o rrconv.WriteOptions) (notices string, err error) {
	t.Helper()
	o.Formats, o.Notify = all.Formats(), func(n rrconv.Notice) { notices += n.Text + "\n" }
	var out bytes.Buffer
	f, _ := o.Formats.Lookup(o.Format)
	if f.Folder {
		o.Create = func(name string) (io.WriteCloser, error) { return os.Create(filepath.Join(directory, name)) }
	}
	if _, err = rrconv.Convert(t.Context(), &out, bytes.NewReader(log), rrconv.ConvertOptions{Write: o}); err == nil && !f.Folder {
		err = os.WriteFile(filepath.Join(directory, "out."+o.Format), out.Bytes(), 0o600)
	}
	return notices, err
}

// everyLog returns the logs of the corpus, every conformance vector, uneven messages, and any of other people's traffic.
func everyLog(t *testing.T) map[string][]*model.Message {
	logs := map[string][]*model.Message{"uneven": uneven()}
	var paths []string
	if os.Getenv("RRCONV_OUTSIDE") != "" {
		paths = append(paths, testutil.OutsidePath(t, "rr/server.robtap"))
	}
	for _, pattern := range []string{"rr/*.rr2", "rr/*.robtap", "rr/v4only.rr4", "roboflex/*", "pva/*-le.server.pva", "tangence/*.tng"} {
		paths = append(paths, testutil.Glob(t, testutil.CorpusPath(pattern))...)
	}
	for _, path := range paths {
		messages, err := testutil.Read(testutil.ReadFile(t, path), rrconv.ReadOptions{FileName: path})
		if err != nil {
			t.Fatal(path, err)
		}
		logs[filepath.Base(path)] = messages
	}
	vectors, err := conformance.Vectors()
	if err != nil {
		t.Fatal(err)
	}
	var index struct {
		Vectors []struct {
			Name    string
			Meaning string
		}
	}
	text, _ := fs.ReadFile(vectors, "index.json")
	if err := json.Unmarshal(text, &index); err != nil {
		t.Fatal(err)
	}
	for _, v := range index.Vectors {
		if meaning, _ := fs.ReadFile(vectors, v.Meaning); len(meaning) > 0 {
			logs["vector-"+strings.ReplaceAll(v.Name, "/", "-")] = testutil.Decode(t, "yaml", meaning)
		}
	}
	return logs
}

// file is what a reader has found in an export. Views are MCAP's messages of Foxglove's own types.
type file struct{ Rows, Views []map[string]any }

// reader returns the files in some directories, by path.
type reader func(t *testing.T, directories []string) map[string]file

func outside(run func(t *testing.T, directories []string) []byte) reader {
	return func(t *testing.T, directories []string) (files map[string]file) {
		if err := json.Unmarshal(run(t, directories), &files); err != nil {
			t.Fatal(err)
		}
		return files
	}
}

func python(library, modules string) reader {
	return outside(func(t *testing.T, directories []string) []byte {
		return testutil.Run(t, nil, testutil.Python(t, modules), slices.Concat([]string{"testdata/readers/read.py", library}, directories)...)
	})
}

func javaScript(script string) reader {
	return outside(func(t *testing.T, directories []string) []byte { return node(t, script, directories...) })
}

func TestReadersFindEveryValueOfEveryLog(t *testing.T) {
	t.Parallel()
	logs := everyLog(t)
	for _, messages := range logs {
		for index, m := range messages {
			messages[index] = fields.BlankCredentials(m)
		}
	}
	for format, readers := range map[string]map[string]reader{
		"csv":     {"Go": inGo(".csv", readCSV), "pandas": python("pandas", "pandas")},
		"npz":     {"Go": inGo(".npz", readNPZ), "NumPy": python("numpy", "numpy")},
		"parquet": {"Go": inGo(".parquet", readParquet), "pyarrow": python("pyarrow", "pyarrow"), "DuckDB": javaScript("duckdb.js")},
		"mcap":    {"Go": inGo(".mcap", readMCAP), "protobuf": python("protobuf", "pyarrow, google.protobuf.message_factory"), "Foxglove": javaScript("mcap.js")},
	} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			directories := exportAll(t, format, logs)
			for name, read := range readers {
				t.Run(name, func(t *testing.T) {
					found := map[string]file{}
					for path, f := range read(t, directories) {
						log := filepath.Base(filepath.Dir(path))
						found[log] = file{append(found[log].Rows, f.Rows...), append(found[log].Views, f.Views...)}
					}
					c := comparison{format: format, names: map[string]string{}}
					for log, messages := range logs {
						if err := c.check(messages, found[log]); err != nil {
							t.Errorf("%s: %.1500v", log, err)
						}
					}
					if c.values < 1_000_000 || len(logs) < 100 {
						t.Errorf("only %d values of %d logs were compared", c.values, len(logs))
					}
				})
			}
		})
	}
}

func exportAll(t *testing.T, format string, logs map[string][]*model.Message) (directories []string) {
	top := t.TempDir()
	for _, name := range slices.Sorted(maps.Keys(logs)) {
		directory, log, o := filepath.Join(top, name), testutil.Encode(t, "v4", logs[name]...), rrconv.WriteOptions{Format: format, KeepCopies: true}
		err := os.Mkdir(directory, 0o700)
		if err == nil {
			var notices string
			notices, err = exportTo(t, directory, log, o)
			if strings.Contains(notices, "left out of CSV") {
				o.Fields = []string{"*"}
				_, err = exportTo(t, directory, log, o)
			}
		}
		if err != nil {
			t.Fatal(name, err)
		}
		directories = append(directories, directory)
	}
	return directories
}

// check fails unless every value of a log is in its row, and the rows hold no others.
func (c *comparison) check(messages []*model.Message, f file) error {
	byMessage, views := map[string][]map[string]any{}, map[string][]map[string]any{}
	for _, row := range f.Rows {
		number := c.flat(nil, row["message"])[0]
		byMessage[number] = append(byMessage[number], row)
	}
	for _, view := range f.Views {
		number := c.flat(nil, view["number"])[0]
		views[number] = append(views[number], view)
	}
	for i, m := range messages {
		number := fmt.Sprint(i + 1)
		for _, want := range rowsOf(m) {
			var faults []error
			at := slices.IndexFunc(byMessage[number], func(got map[string]any) bool {
				err := c.same(want, got, views[number])
				faults = append(faults, err)
				return err == nil && got["sender"] == m.Sender.String()
			})
			if at < 0 {
				return fmt.Errorf("no row has the values of message %s: %v", number, faults)
			}
			byMessage[number], c.values = slices.Delete(byMessage[number], at, at+1), c.values+len(want)
		}
		if len(byMessage[number]) == 0 {
			delete(byMessage, number)
		}
	}
	if len(byMessage) > 0 {
		return fmt.Errorf("there are rows that the log has not: %v", byMessage)
	}
	return nil
}

func TestTheComparisonFindsAValueThatIsWrongMovedOrMissing(t *testing.T) {
	t.Parallel()
	log := []*model.Message{event("a", model.Numbers("x", 1.5, 2.5), model.String("y", "text"))}
	for i, cells := range []map[string]any{
		{"x": []any{1.5, 2.5}, "y": "text"},
		{"x": []any{1.5, 2.75}, "y": "text"},
		{"x": []any{2.5, 1.5}, "y": "text"},
		{"x": []any{1.5, 2.5}, "z": "text"},
		{"x": []any{1.5, 2.5}},
	} {
		cells["message"], cells["sender"] = 1, log[0].Sender.String()
		c := comparison{names: map[string]string{}}
		if err := c.check(log, file{Rows: []map[string]any{cells}}); (err == nil) != (i == 0) {
			t.Errorf("%v gives %v", cells, err)
		}
	}
}
