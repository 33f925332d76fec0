// Package npz writes logs as NumPy archives, with one array for each field.
package npz

import (
	"archive/zip"
	"bufio"
	"cmp"
	"io"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/table"
)

// Format returns the row for a table of formats.
func Format() rrconv.Format {
	layout := table.Layout{
		Name: "NumPy", Extension: ".npz", Columns: fields.Options{ShapeColumn: func(c *fields.Column) bool { return !isEven(c) }},
		Open: func(t *fields.Topic, o *table.Options) table.Table {
			return &archive{Columns: table.ColumnsOf(t), isJoined: t.IsJoined, options: o}
		},
	}
	return rrconv.Format{
		Name: "npz", Aliases: []string{"numpy"}, Summary: "NumPy arrays", Extensions: []string{layout.Extension},
		Folder: true, NewSink: layout.Export().NewSink,
	}
}

// archive writes one topic.
type archive struct {
	table.Columns
	isJoined bool
	options  *table.Options
}

// writing is an archive's file while that is under way. Its first error stays in out or err.
type writing struct {
	*archive
	from   table.Stored
	zip    *zip.Writer
	out    *bufio.Writer
	namer  fields.Namer
	buffer []byte
	err    error
}

const extension = ".npy"

// buffers are shared, since a directory may have thousands of small files.
var buffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 256<<10) }}

func (a *archive) Finish(dst io.Writer, from table.Stored) error {
	w := writing{archive: a, from: from, zip: zip.NewWriter(dst), out: buffers.Get().(*bufio.Writer), namer: fields.Namer{FoldCase: true}}
	defer func() {
		w.out.Reset(nil)
		buffers.Put(w.out)
	}()
	for i, name := range w.keys() {
		if a.All[i] != table.Micros {
			w.column(name, i)
		}
	}
	return cmp.Or(w.err, w.zip.Close())
}

// keys returns that of each column. NumPy takes a key for a member's whole name first, so "a.npy" would find the array "a".
func (w *writing) keys() []string {
	names, isName := make([]string, len(w.All)), map[string]bool{}
	for i, c := range w.All[1:] {
		name := memberName(c.Name, w.isJoined)
		if c == table.Nanos {
			name = table.Micros.Name
		}
		names[i+1], isName[name] = name, true
	}
	for _, name := range names {
		stem, mayHide := strings.CutSuffix(name, extension)
		hides := func(suffix string) bool { return isName[strings.TrimSuffix(stem, suffix)] }
		if mayHide && slices.ContainsFunc([]string{"", offsets, textOffsets, textLengths, present, itemsPresent}, hides) {
			w.namer.Reserve(name)
		}
	}
	return w.namer.ReserveAll(names)
}

// memberName keeps a field's name from being a path, where the archive is unpacked. A joined table's names have
// topics in them, and keep their slashes and colons unless those could lead out of a directory.
func memberName(name string, isJoined bool) string {
	forbidden := `/\:`
	hasDrive := len(name) > 1 && name[1] == ':'
	if isJoined && !hasDrive && !strings.Contains("/"+name, "/.") && !strings.Contains("/"+name, "//") {
		forbidden = `\`
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(forbidden, r) || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, name)
}

// begin starts a member.
func (w *writing) begin(name, dtype string, shape ...int64) {
	const firstDay = 1<<5 | 1                                                                          // of a zip's calendar, so that equal input gives equal bytes
	member, err := w.zip.CreateHeader(&zip.FileHeader{Name: name + extension, ModifiedDate: firstDay}) //nolint:staticcheck // Modified adds a field to each member
	if err != nil {
		w.err, member = cmp.Or(w.err, err), io.Discard
	}
	w.out.Reset(member)
	w.write(header(dtype, shape))
}

// eachRun goes through the ith column, and then completes any member.
func (w *writing) eachRun(i int, take func(run table.Run, r *table.Reader)) {
	const maxBlockSize = 4096 // between looks for an error
	r := w.Open(w.from, i)
	for left := w.from.Rows; left > 0 && w.err == nil; {
		run := r.Peek()
		run.Rows = min(run.Rows, left, maxBlockSize)
		take(run, r)
		r.Skip(run.Rows)
		left, w.err = left-run.Rows, r.Values.Err()
	}
	w.err = cmp.Or(w.err, w.out.Flush())
}

func (w *writing) write(data []byte) { _, _ = w.out.Write(data) } // Flush returns the error

// repeat writes the same bytes many times.
func (w *writing) repeat(data []byte, count int64) {
	const maxBlockSize = 4096
	many := slices.Repeat(data, int(min(count, int64(maxBlockSize/max(len(data), 1)+1))))
	for left := count * int64(len(data)); left > 0 && w.options.Context.Err() == nil; left -= int64(len(many)) {
		w.write(many[:min(left, int64(len(many)))])
	}
}

// copy writes the next values as they are.
func (w *writing) copy(r *table.Reader, size int64) {
	for size > 0 && r.Values.Err() == nil {
		if w.out.Available() == 0 && w.out.Flush() != nil {
			return
		}
		n := min(size, int64(w.out.Available()))
		w.write(r.Values.Append(w.out.AvailableBuffer(), int(n)))
		size -= n
	}
}
