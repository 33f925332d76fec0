package suite

import (
	"bytes"
	"fmt"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/model"
)

// exactFormat is the format whose bytes come back unchanged, by the second law.
const exactFormat = "v2"

// decodeOnly decodes a log of which every frame has to be in this very format.
func decodeOnly(data []byte, format rrconv.Format) ([]*model.Message, error) {
	if kind := compress.Detect(data); kind != compress.None {
		return nil, fmt.Errorf("it is compressed with %s", kind)
	}
	return Decode(data, rrconv.ReadOptions{Format: format.Name, Formats: rrconv.Table{format}})
}

// compareLogs returns the first difference between two logs.
func compareLogs(want, got []*model.Message) error {
	for i := range min(len(want), len(got)) {
		if err := compareMessages(int64(i+1), want[i], got[i]); err != nil {
			return err
		}
	}
	if len(want) != len(got) {
		return fmt.Errorf("number of messages: want %d, got %d", len(want), len(got))
	}
	return nil
}

func compareMessages(number int64, want, got *model.Message) error {
	if want.Equal(got) {
		return nil
	}
	d := model.Diff(want, got)[0]
	if d.Path == "" {
		d.Path = "header"
	}
	return fmt.Errorf("message %d, %s, %s: want %s, got %s", number, d.Path, d.What, d.A, d.B)
}

// compareBytes returns the first difference between two files.
func compareBytes(want, got []byte) error {
	if bytes.Equal(want, got) {
		return nil
	}
	for i := range min(len(want), len(got)) {
		if want[i] != got[i] {
			return byteMismatchError(int64(i), want[i], got[i])
		}
	}
	return fmt.Errorf("number of bytes: want %d, got %d", len(want), len(got))
}

func byteMismatchError(offset int64, want, got byte) error {
	return fmt.Errorf("byte %d: want %#02x, got %#02x", offset, want, got)
}
