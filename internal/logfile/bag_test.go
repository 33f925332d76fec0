package logfile

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
)

func directoryWith(t *testing.T, list string) string {
	t.Helper()
	directory := t.TempDir()
	err := os.CopyFS(directory, fstest.MapFS{BagListName: {Data: []byte(list)}, "a_10.mcap": {Data: []byte("second")}, "a_2.mcap": {Data: []byte("first, ")}})
	if err != nil {
		t.Fatal(err)
	}
	return directory
}

const start = "rosbag2_bagfile_information:\n  relative_file_paths: "

func TestBagReadsFilesInListOrder(t *testing.T) {
	t.Parallel()
	directory := directoryWith(t, start+"[../a/a_2.mcap, a_10.mcap, ./a_10.mcap]")
	b, err := ReadBagList(directory).Open(directory)
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	if err := iotest.TestReader(b, []byte("first, second")); err != nil {
		t.Error(err)
	}
}

func TestBagErrorNamesFile(t *testing.T) {
	t.Parallel()
	for list, expected := range map[string]string{
		"[a_2.mcap, gone.mcap]": "gone.mcap, which the bag lists", "[a.db3]": "rosbags-convert", "[]": "lists no file",
		"[a_2.mcap, gone/a_2.mcap]": "gone/a_2.mcap",
	} {
		directory := directoryWith(t, start+list)
		if _, err := ReadBagList(directory).Open(directory); err == nil || !strings.Contains(err.Error(), expected) {
			t.Errorf("%s gives %v", list, err)
		}
	}
	if list := ReadBagList(directoryWith(t, "experiment: 3")); list != nil {
		t.Errorf("other metadata gives %v", list)
	}
}
