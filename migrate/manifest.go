package migrate

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/rrconv/rrconv/internal/disk"
)

// ManifestName is the name of the manifest in DST.
const ManifestName = "rrconv-manifest.jsonl"

// manifest is appended to for each file during a run, and is rewritten in sorted order at the end. A failure never replaces the
// record of an output, whose source may have been deleted.
type manifest struct {
	path    string
	journal *os.File
	isTorn  bool // as loaded, it had a line that is truncated or holds zeros
	access  disk.Access
	err     error             // the first failure to write, after which the journal may end inside a line
	outputs map[string]Result // by output
	others  map[string]Result // by source
}

func openManifest(dst string, readOnly bool) (*manifest, error) {
	m := &manifest{path: filepath.Join(dst, ManifestName), outputs: map[string]Result{}, others: map[string]Result{}}
	err := m.load()
	if err == nil && !readOnly && m.isTorn {
		err = m.rewrite()
	}
	if err == nil && !readOnly {
		m.journal, err = os.OpenFile(m.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	}
	if err != nil {
		return nil, wrapWithName(m.path, err)
	}
	return m, nil
}

func (m *manifest) load() error {
	info, err := os.Lstat(m.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err == nil && !disk.IsFile(info) {
		return errors.New("it is not a regular file")
	}
	m.access = disk.AccessOf(info)
	file, err := os.Open(m.path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewReader(file)
	for number := 1; ; number++ {
		text, err := lines.ReadBytes('\n')
		if err != nil && (len(text) == 0 || !errors.Is(err, io.EOF)) {
			return ignoreError(err, io.EOF)
		}
		// A kill leaves a line without its end, and a power failure leaves zeros.
		isTorn := err != nil || bytes.IndexByte(text, 0) >= 0
		m.isTorn = m.isTorn || isTorn
		text = bytes.TrimSpace(bytes.TrimPrefix(text, []byte("\ufeff")))
		if record, err := parseRecord(text); err == nil {
			m.apply(record)
		} else if !isTorn && len(text) > 0 {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
}

// restrict narrows who may read the manifest, from now on.
func (m *manifest) restrict(access disk.Access) {
	m.access = m.access.Intersect(access)
	_, _ = access.Narrow(m.path) // if that is refused, the rewrite at the end still narrows it
}

func (m *manifest) apply(r Result) {
	if r.Output == "" {
		m.others[r.Source] = r
		return
	}
	m.outputs[r.Output] = r
	delete(m.others, r.Source)
}

func (m *manifest) add(r Result) error {
	m.apply(r)
	if m.err == nil {
		_, m.err = m.journal.Write(r.marshal())
	}
	return wrapWithName(m.path, m.err)
}

// pruneOthers drops the files without an output that a complete run over root no longer found.
func (m *manifest) pruneOthers(root string, found map[string]Result) {
	maps.DeleteFunc(m.others, func(source string, r Result) bool {
		_, still := found[source]
		return r.sourceRoot == root && !still
	})
}

func (m *manifest) close() error {
	_ = m.journal.Close() // its content is rewritten below
	return wrapWithName(m.path, m.rewrite())
}

func (m *manifest) rewrite() error {
	// A source's output comes before its later failure, as when they were appended.
	records := slices.SortedFunc(maps.Values(m.outputs), func(a, b Result) int { return cmp.Compare(a.Output, b.Output) })
	records = slices.AppendSeq(records, maps.Values(m.others))
	slices.SortStableFunc(records, func(a, b Result) int { return cmp.Compare(a.Source, b.Source) })
	dst := filepath.Dir(m.path)
	temp, err := writePartial(dst, m.access, func(file io.Writer) error {
		w := bufio.NewWriter(file)
		for _, r := range records {
			_, _ = w.Write(r.marshal()) // Flush returns any error
		}
		return w.Flush()
	})
	if err != nil {
		return err
	}
	defer temp.Discard()
	if err := temp.Publish(m.path, true); err != nil {
		return err
	}
	return disk.SyncDirectory(dst)
}
