package logfile

import (
	"bytes"
	"errors"
	"strconv"
	"strings"
)

const (
	extractAdvice = "unpack it, and convert the logs in it"
	sqliteBag     = "an SQLite database, as older ROS 2 bags are"
	mcapAdvice    = "turn it into MCAP first, with: mcap convert OLD NEW.mcap, or: rosbags-convert --src OLD --dst NEW --dst-storage mcap"
)

// errSQLiteBag refuses a ROS 2 bag that is not stored as MCAP.
var errSQLiteBag error = &ForeignFormatError{sqliteBag, mcapAdvice}

var foreignFormats = []struct {
	magics       []string
	name, advice string
}{
	{[]string{"\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1", "\x0a\x0d\x0d\x0a"},
		"a packet capture (pcap)", "it needs the format pcap, which is in the table of package all"},
	{[]string{"PK\x03\x04", "PK\x05\x06", "PK\x07\x08"}, "a zip archive", extractAdvice},
	{[]string{"7z\xbc\xaf\x27\x1c"}, "a 7z archive", extractAdvice},
	{[]string{"Rar!\x1a\x07"}, "a RAR archive", extractAdvice},
	{[]string{"\x04\x22\x4d\x18"}, "an LZ4 file", "unpack it with lz4 -d first"},
	{[]string{"\x89MCAP"}, "an MCAP file", "it needs the format mcap, which is in the table of package all"},
	{[]string{"#ROSBAG V", "#ROSRECORD V"}, "a ROS bag", mcapAdvice},
	{[]string{"SQLite format 3\x00"}, sqliteBag, mcapAdvice},
	{[]string{"\x89HDF\r\n\x1a\n"}, "an HDF5 file", "open it with h5py or MATLAB"},
	{[]string{"MATLAB 5.0 MAT", "MATLAB 7.3 MAT"}, "a MATLAB file", "open it with MATLAB or scipy"},
	{[]string{"PAR1"}, "a Parquet file", "open it with pandas or DuckDB"},
	{[]string{"\x93NUMPY"}, "a NumPy array", "open it with numpy.load"},
	{[]string{"\x89PNG\r\n\x1a\n"}, "a PNG picture", "open it with a viewer"},
}

// ForeignFormatError identifies a file that is not a log, and suggests how to process it.
type ForeignFormatError struct{ Name, advice string }

func (e *ForeignFormatError) Error() string { return "this is " + e.Name + ", not a log: " + e.advice }

// Unwrap returns [errors.ErrUnsupported], since recovery cannot help.
func (e *ForeignFormatError) Unwrap() error { return errors.ErrUnsupported }

// DetectMagic returns a [*ForeignFormatError] if data starts with the magic of a known foreign format, and otherwise nil.
func DetectMagic(data []byte) error {
	for _, kind := range foreignFormats {
		for _, magic := range kind.magics {
			if bytes.HasPrefix(data, []byte(magic)) {
				return &ForeignFormatError{kind.name, kind.advice}
			}
		}
	}
	return nil
}

// DetectTar returns a [*ForeignFormatError] if data starts a tar archive. A tar header starts with an arbitrary file name, so it
// is recognized by its checksum.
func DetectTar(data []byte) error {
	const headerSize, sumAt, sumSize = 512, 148, 8
	if len(data) < headerSize {
		return nil
	}
	declared, err := strconv.ParseUint(strings.Trim(string(data[sumAt:sumAt+sumSize]), " \x00"), 8, 32)
	var sum uint64
	for at, b := range data[:headerSize] {
		if at >= sumAt && at < sumAt+sumSize {
			b = ' '
		}
		sum += uint64(b)
	}
	if err != nil || declared != sum {
		return nil
	}
	return &ForeignFormatError{"a tar archive", extractAdvice}
}
