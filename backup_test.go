package rrconv_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// interruptedReader cancels a context at the end of its data, as Ctrl-C ends the recording of a tap.
type interruptedReader struct {
	io.Reader
	cancel func()
}

func (r interruptedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if errors.Is(err, io.EOF) {
		r.cancel()
		return n, context.Canceled
	}
	return n, err
}

func TestFailedConversionKeepsLiveInputWithoutItsSecrets(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for index := range 5 {
		messages = append(messages,
			testutil.Event("left", float64(index), model.Numbers("v", 1.0), model.String("token", "SECRET"), model.String("credentials", "SECRET")),
			testutil.Event("right", float64(index), model.Numbers("v", 2.0)), testutil.Event("far", float64(index), model.Numbers("v", 3.0)),
			testutil.Event("auth", float64(index), model.String("key", "SECRET")))
	}
	log := testutil.Encode(t, "v4", messages...)
	for name, configure := range map[string]func(*rrconv.ConvertOptions){
		"where":  func(o *rrconv.ConvertOptions) { o.Read.Filter.Where = "vv > 1" },
		"around": func(o *rrconv.ConvertOptions) { o.Read.Filter.Where, o.Read.Filter.Around = "vv > 1", time.Second },
		"table":  func(o *rrconv.ConvertOptions) { o.Read.Filter.Where, o.Write.Format = "vv > 1", "csv" },
		"field":  func(o *rrconv.ConvertOptions) { o.Write.Fields = []string{"vv"} },
		"sort":   func(o *rrconv.ConvertOptions) { o.Read.Sort, o.Write.Format = true, "csv" }, // which holds one topic
	} {
		for _, isInterrupted := range []bool{false, true} {
			directory := t.TempDir()
			o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{
				Formats: all.Formats(), Format: "v4", Drop: []string{"token"}, Redact: true, TempDir: directory, KeepSpool: func(string) {},
			}}
			o.Read.Filter = &rrconv.Filter{Exclude: []string{"lab/auth"}}
			configure(&o)
			ctx, cancel := context.WithCancel(t.Context())
			var src io.Reader = bytes.NewBuffer(log)
			if isInterrupted {
				src = interruptedReader{src, cancel}
			}
			_, err := rrconv.Convert(ctx, io.Discard, src, o)
			cancel()
			paths := testutil.Glob(t, filepath.Join(directory, "*"))
			if err == nil || errors.Is(err, context.Canceled) || len(paths) != 1 {
				t.Fatalf("%s, interrupted %v: got %v and the files %q", name, isInterrupted, err, paths)
			}
			kept := testutil.ReadFile(t, paths[0])
			if count := len(testutil.Decode(t, "v4", kept)); count != 15 || bytes.Contains(kept, []byte("SECRET")) {
				t.Errorf("%s, interrupted %v: %d messages are kept, expected 15 without a secret: %q", name, isInterrupted, count, kept)
			}
		}
	}
}

func TestBackupOfLiveInputEndsOnceTheConditionIsTested(t *testing.T) {
	t.Parallel()
	directory := t.TempDir()
	log := testutil.Encode(t, "v4", testutil.Event("other", 0, model.Numbers("w", 1.0)), testutil.Event("force", 1, model.Numbers("v", 1.0)))
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v4", TempDir: directory, KeepSpool: func(string) {}}}
	o.Read.Filter = &rrconv.Filter{Where: "v > 5"}
	_, err := rrconv.Convert(t.Context(), io.Discard, bytes.NewBuffer(log), o)
	if files, _ := os.ReadDir(directory); err != nil || len(files) > 0 {
		t.Errorf("got %v and the files %v", err, files)
	}
}
