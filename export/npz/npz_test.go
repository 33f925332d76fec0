package npz

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestNoKeyIsAnotherMembersName(t *testing.T) {
	t.Parallel()
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{},
		testutil.Event("a", 0, model.Numbers("scan.npy", 2.0), model.Numbers("scan", 1.0), model.Numbers("time.npy", 3.0),
			model.Numbers("scan.present.npy", 4.0), model.Numbers("other.npy", 5.0)),
		testutil.Event("a", 1))
	archive, err := zip.NewReader(bytes.NewReader(e.Files[""].Bytes()), int64(e.Files[""].Len()))
	if err = errors.Join(err, e.Err); err != nil {
		t.Fatal(err)
	}
	for _, member := range archive.File {
		if _, err := fs.Stat(archive, strings.TrimSuffix(member.Name, extension)); err == nil {
			t.Errorf("the key of %s is a member", member.Name)
		}
	}
	const script = `import numpy, sys
a = numpy.load(sys.argv[1])
print([float(a[key][0]) for key in ("scan", "scan.npy~2", "time.npy~2", "scan.present.npy~2", "other.npy")])`
	got := testutil.Run(t, nil, testutil.Python(t, "numpy"), "-c", script, testutil.TempFile(t, "a.npz", e.Files[""].Bytes()))
	if string(bytes.TrimSpace(got)) != "[1.0, 2.0, 3.0, 4.0, 5.0]" {
		t.Errorf("NumPy finds %s", got)
	}
}

func TestALongTextIsWidenedInPieces(t *testing.T) {
	t.Parallel()
	long := "a" + strings.Repeat("é€", 3000)
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{}, testutil.Event("a", 0, model.String("t", long)), testutil.Event("a", 1, model.String("t", "b")))
	want := append(header("<U6001", []int64{2}), appendUTF32(nil, []byte(long+"b"+strings.Repeat("\x00", 6000)))...)
	if e.Err != nil || !bytes.Contains(e.Files[""].Bytes(), want) {
		t.Errorf("the array is not in the archive: %v", e.Err)
	}
}

func TestMemberNameCannotEscapeDirectory(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{"a/b:c.d": "a/b:c.d", "../b:c": ".._b_c", "a/../..:c": "a_.._.._c", "/b:c": "_b_c", "c:d": "c_d", `a\b`: "a_b"} {
		if got := memberName(name, true); got != want || strings.ContainsAny(memberName(name, false), `/\:`) {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
}
