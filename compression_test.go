package rrconv_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

var compressions = []string{".gz", ".zst"}

// pack compresses pieces into one stream, with a flush between them.
func pack(t *testing.T, extension string, pieces ...[]byte) []byte {
	t.Helper()
	var out bytes.Buffer
	_, kind := compress.SplitName(extension)
	w, err := compress.NewWriter(&out, kind)
	for i := 0; err == nil && i < len(pieces); i++ {
		if _, err = w.Write(pieces[i]); err == nil && i < len(pieces)-1 {
			err = w.Flush()
		}
	}
	if err != nil || w.Close() != nil {
		t.Fatal("cannot compress:", err)
	}
	return out.Bytes()
}

func eachCompression(t *testing.T, test func(t *testing.T, extension string)) {
	t.Helper()
	for _, extension := range compressions {
		t.Run(extension[1:], func(t *testing.T) { test(t, extension) })
	}
}

func TestCompressionIsWrittenByExtensionAndReadByContent(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		messages := frames(3, 100)
		for extension, want := range map[string]string{"": "", ".gz": "gzip", ".GZ": "gzip", ".zst": "zstd"} {
			data, err := testutil.Write(rrconv.WriteOptions{FileName: "log" + f.Extensions[0] + extension, Settings: rrconv.Settings{"bare": {strconv.FormatBool(f.bare)}}}, messages...)
			if err != nil {
				t.Fatal(err)
			}
			o := rrconv.ReadOptions{FileName: "misnamed" + f.Extensions[0] + ".gz"}
			if r, err := rrconv.NewReader(bytes.NewReader(data), o); err != nil || r.Compression() != want {
				t.Fatalf("%q is not read as %q (%v)", extension, want, err)
			}
			testutil.SameMessages(t, readFrom(iotest.OneByteReader(bytes.NewReader(data)), o, false).messages, messages)
		}
	})
}

func TestTheStandardLibraryAgreesOnGzip(t *testing.T) {
	t.Parallel()
	log := testutil.Corpus(t, "rr/state.rr2")
	ours, err := gzip.NewReader(bytes.NewReader(pack(t, ".gz", log)))
	if err != nil {
		t.Fatal(err)
	}
	if err := iotest.TestReader(ours, log); err != nil {
		t.Error(err)
	}
	for _, level := range []int{gzip.NoCompression, gzip.HuffmanOnly, gzip.BestCompression} {
		var theirs bytes.Buffer
		w, _ := gzip.NewWriterLevel(&theirs, level)
		w.Name, w.Comment, w.Extra = "state.rr2", "a comment", make([]byte, 40)
		if _, err := w.Write(log); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		testutil.SameBytes(t, testutil.Through(t, theirs.Bytes(), "", "v2"), log)
	}
}

func TestCompressedStreamsFollowOneAnother(t *testing.T) {
	t.Parallel()
	log := testutil.Corpus(t, "rr/state.rr2")
	eachCompression(t, func(t *testing.T, extension string) {
		empty := pack(t, extension)
		data := slices.Concat(empty, pack(t, extension, log[:2000]), empty, pack(t, extension, log[2000:]), empty)
		testutil.SameBytes(t, testutil.Through(t, data, "", "v2"), log)
		testutil.SameMessages(t, testutil.Decode(t, "v2", empty), nil)
	})
	const bgzipEnd = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"
	testutil.SameBytes(t, testutil.Through(t, append(pack(t, ".gz", log), bgzipEnd...), "", "v2"), log)
	const pzstdStart = "\x50\x2a\x4d\x18\x04\x00\x00\x00size"
	testutil.SameBytes(t, testutil.Through(t, append([]byte(pzstdStart), pack(t, ".zst", log)...), "", "v2"), log)
}

// packedFrames returns a compressed log with a flush after each message. Its pixels compress, so
// that wrong bytes in the stream turn into plausible ones.
func packedFrames(t *testing.T, extension string) ([]*model.Message, []byte) {
	messages := frames(4, 150)
	var pieces [][]byte
	for i, m := range messages {
		for at := range m.Find("pixels").Data {
			m.Find("pixels").Data[at] |= byte(0xf8 * (i % 2))
		}
		pieces = append(pieces, testutil.Encode(t, "v2", m))
	}
	return messages, pack(t, extension, pieces...)
}

func TestACutCompressedFileIsACutTail(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		messages, data := packedFrames(t, extension)
		counts := []int{}
		for cut := compress.MagicSize; cut < len(data); cut++ {
			t, got := caseOf(t, "cut at %d", cut), readStrictly("", data[:cut])
			got.damage(t, rrconv.DamageCut)
			testutil.SameMessages(t, got.messages, messages[:len(got.messages)])
			counts = append(counts, len(got.messages))
		}
		if counts = slices.Compact(counts); !slices.Equal(counts, []int{0, 1, 2, 3, 4}) {
			t.Errorf("longer and longer files gave %d messages", counts)
		}
	})
}

func TestZerosInACompressedFileAreALostTailAndInventNothing(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		messages, data := packedFrames(t, extension)
		for from := compress.MagicSize; from <= len(data); from++ {
			t, got := caseOf(t, "zeros from %d", from), readStrictly("v2", slices.Concat(data[:from], make([]byte, 100)))
			valid := len(got.messages)
			if d := got.damage(t, rrconv.DamageCut, rrconv.DamageZeros); d.Suspect > 0 {
				valid--
			}
			testutil.SameMessages(t, got.messages[:valid], messages[:valid])
			if atLeast := len(readStrictly("v2", data[:max(from-4, 4)]).messages); len(got.messages) < atLeast {
				t.Fatalf("got %s, want %d messages", got, atLeast)
			}
		}
	})
}

// A recorder that is killed, started again and told to append leaves such a file.
func TestStreamsAfterACutOneAreNoTail(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		first, valid := packedFrames(t, extension)
		later := testutil.Decode(t, "", testutil.Corpus(t, "rr/state.rr2"))[:3]
		appended := pack(t, extension, testutil.Encode(t, "v2", later...))
		for cut := 1; cut < len(valid); cut++ {
			t, data := caseOf(t, "cut at %d", cut), slices.Concat(valid, valid[:cut], appended, appended)
			readStrictly("", data).damage(t, rrconv.DamageCorrupt)
			got := readRecovering("", data)
			between := len(got.messages) - len(first) - 2*len(later)
			if got.err != nil || between < 0 || between > len(first) {
				t.Fatalf("recovery gave %s", got)
			}
			testutil.SameMessages(t, slices.Delete(got.messages, len(first), len(first)+between), slices.Concat(first, later, later))
		}
	})
}

func TestACompressedPayloadIsNoLaterStream(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		inner := pack(t, extension, noise(1, 5000))
		data := pack(t, extension, testutil.Encode(t, "v2", model.NewMessage(1, "", "", model.Array("a", slices.Concat(inner, noise(2, 5000))))))
		if !bytes.Contains(data[1:], inner[:20]) {
			t.Fatal("the payload is not stored as it is")
		}
		readStrictly("v2", data[:len(data)-1000]).damage(t, rrconv.DamageCut)
	})
}

func TestGarbageFullOfCompressedHeadersIsPassedQuickly(t *testing.T) {
	eachCompression(t, func(t *testing.T, extension string) {
		messages, valid := packedFrames(t, extension)
		var got reading
		data := slices.Concat(valid, bytes.Repeat(valid[:12], 100_000), noise(1, 200_000), valid)
		if cost := allocated(func() { got = readRecovering("", data) }); cost > 300<<20 || got.err != nil {
			t.Fatalf("it cost %d bytes, and gave %s", cost, got)
		}
		testutil.SameMessages(t, got.messages, slices.Concat(messages, messages))
	})
}

func TestAFailedChecksumIsDamage(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		_, data := packedFrames(t, extension)
		data[len(data)-map[string]int{".gz": 8, ".zst": 4}[extension]]++
		for _, data := range [][]byte{data, slices.Concat(data, make([]byte, 4096))} {
			if d := readStrictly("", data).damage(t, rrconv.DamageCorrupt); !strings.Contains(d.Error(), "checksum") {
				t.Errorf("the error is %q", d.Error())
			}
			if got := readRecovering("", data); got.err != nil || len(got.skipped) != 1 || got.skipped[0].IsTail() {
				t.Errorf("recovery gave %s", got)
			}
		}
	})
}

func TestNoChangeToACompressedFileAltersAMessageUnnoticed(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		messages, data := packedFrames(t, extension)
		for at := range data {
			data[at] ^= 0x10
			if got := readStrictly("v2", data); got.err == nil {
				testutil.SameMessages(caseOf(t, "byte %d", at), got.messages, messages)
			}
			data[at] ^= 0x10
		}
		readStrictly("", append(data, "trailing garbage"...)).damage(t, rrconv.DamageCorrupt)
		readStrictly("", append(data, "junk"...)).damage(t, rrconv.DamageCorrupt)
	})
}

func TestDamageInsideValidCompressedStream(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		log := testutil.Corpus(t, "rr/state.rr2")
		readStrictly("", pack(t, extension, log[:len(log)-9])).damage(t, rrconv.DamageCut)
		readStrictly("", pack(t, extension, log[100:])).damage(t, rrconv.DamageCorrupt)
		testutil.SameMessages(t, readRecovering("", pack(t, extension, log[100:])).messages, testutil.Decode(t, "", log)[1:])
	})
}

func TestTheZstdWindowIsBounded(t *testing.T) {
	const asksFor2GiB = "\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x00RRAC"
	var got reading
	if cost := allocated(func() { got = readStrictly("v2", []byte(asksFor2GiB)) }); cost > 4<<20 {
		t.Errorf("it cost %d bytes", cost)
	}
	if d := got.damage(t, rrconv.DamageCorrupt); !strings.Contains(d.Error(), "window over 128 MiB") {
		t.Errorf("the error is %q", d.Error())
	}
}

func TestAFailureToReadACompressedFileIsNotDamage(t *testing.T) {
	t.Parallel()
	eachCompression(t, func(t *testing.T, extension string) {
		_, data := packedFrames(t, extension)
		failure := errors.New("input/output error")
		for at := 0; at <= len(data); at += 7 {
			got := readFrom(io.MultiReader(bytes.NewReader(data[:at]), iotest.ErrReader(failure)), rrconv.ReadOptions{}, true)
			if !errors.Is(got.err, failure) || len(got.skipped) > 0 {
				t.Fatalf("failing at byte %d: got %s", at, got)
			}
		}
	})
}
