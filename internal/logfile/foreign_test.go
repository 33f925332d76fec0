package logfile

import (
	"archive/tar"
	"bytes"
	"errors"
	"strings"
	"testing"
)

func TestMagic(t *testing.T) {
	t.Parallel()
	for data, expected := range map[string]string{
		"PK\x03\x04\x14\x00": "a zip archive", "\xd4\xc3\xb2\xa1\x02\x00": "a packet capture", "#ROSBAG V2.0\n": "a ROS bag", "SQLite format 3\x00": "an SQLite",
	} {
		if err := DetectMagic([]byte(data)); !errors.Is(err, errors.ErrUnsupported) || !strings.HasPrefix(err.Error(), "this is "+expected) {
			t.Errorf("%q: got %v", data, err)
		}
	}
	for _, data := range []string{"", "PK\x03", " PK\x03\x04", "RRAC", "# a comment\n"} {
		if err := DetectMagic([]byte(data)); err != nil {
			t.Errorf("%q: got %v", data, err)
		}
	}
}

func TestDetectTar(t *testing.T) {
	t.Parallel()
	for _, format := range []tar.Format{tar.FormatUSTAR, tar.FormatGNU} {
		var archive bytes.Buffer
		if err := tar.NewWriter(&archive).WriteHeader(&tar.Header{Name: "RRAC.rr2", Format: format}); err != nil {
			t.Fatal(err)
		}
		data := archive.Bytes()
		if err := DetectTar(data); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%v: got %v", format, err)
		}
		if DetectTar(data[:511]) != nil || DetectTar(append([]byte("S"), data[1:]...)) != nil || DetectTar(make([]byte, 512)) != nil {
			t.Errorf("%v: a cut, changed or empty header passed", format)
		}
	}
}
