package rrconv_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
)

// Each stored file is a corpus file as a release converted it, under that file's name and one more
// extension. Users keep such files, so these are never written again.
func TestStoredFilesDecodeToOriginals(t *testing.T) {
	t.Parallel()
	for _, path := range testutil.Glob(t, "testdata/stored/*/*/*") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			original := filepath.Join(filepath.Base(filepath.Dir(path)), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
			native, _ := rrconv.Formats().ForFile(original)
			warn := func(text string) { t.Errorf("notice: %s", text) }
			messages, err := testutil.Read(testutil.ReadFile(t, path), rrconv.ReadOptions{FileName: path, Notify: notice.ToText(warn)})
			if err != nil {
				t.Fatal(err)
			}
			want := testutil.Through(t, testutil.Corpus(t, original), native.Name, native.Name)
			testutil.SameBytes(t, testutil.Encode(t, native.Name, messages...), want)
		})
	}
}
