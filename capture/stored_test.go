package capture_test

import (
	"path/filepath"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

// Release d7ffe1a wrote these files from one capture. Users keep such files, so they are never written again.
func TestStoredCapturesKeepTheirConnections(t *testing.T) {
	t.Parallel()
	expected := read(testutil.Corpus(t, "captures/tangence.pcap"), "4567=tangence").messages
	for _, path := range testutil.Glob(t, "testdata/stored/*") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			o := rrconv.ReadOptions{FileName: path, Notify: func(n rrconv.Notice) { t.Errorf("notice: %s", n.Text) }}
			all, err := testutil.Read(testutil.ReadFile(t, path), o)
			if err != nil {
				t.Fatal(err)
			}
			testutil.SameMessages(t, all, expected)

			o.Filter = &rrconv.Filter{Connections: []string{":4567>"}}
			served, err := testutil.Read(testutil.ReadFile(t, path), o)
			if sent := testutil.Decode(t, "tangence", testutil.Corpus(t, "tangence/calls.server.tng")); err != nil || len(served) != len(sent) {
				t.Errorf("got %d of the server's %d messages: %v", len(served), len(sent), err)
			}
		})
	}
}
