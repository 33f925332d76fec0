package conformance_test

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
	v2 "github.com/rrconv/rrconv/v2"
	v4 "github.com/rrconv/rrconv/v4"
)

// injectedBug is a bug injected into a built-in codec by wrapping it. One that is injected both ways passes every
// round trip, so only bytes that are not rrconv's can show it.
type injectedBug struct {
	format          string
	read, write     func(*model.Message)
	decodeError     func(error) error
	output          func(rrconv.WriteOptions, *model.Message, []byte) []byte
	caughtBy, shows string
}

var injectedBugs = map[string]injectedBug{
	"tensor order on reading":   {format: "flex", read: reverseTensors, caughtBy: "flex/cube:flex", shows: "t/array"},
	"tensor order on writing":   {format: "flex", write: reverseTensors, caughtBy: "rr/shapes:v2:flex", shows: "/array"},
	"tensor order both ways":    {format: "flex", read: reverseTensors, write: reverseTensors, caughtBy: "flex/cube:flex", shows: "t/array"},
	"guid byte order both ways": {format: "flex", read: reverseGUID, write: reverseGUID, caughtBy: "flex/meta-cpp:flex", shows: "sender"},
	"lost sign of zero": {format: "yaml", write: replaceData("\x00\x00\x00\x00\x00\x00\x00\x80", "\x00\x00\x00\x00\x00\x00\x00\x00"),
		caughtBy: "rr/floats:v2:yaml", shows: "doubles"},
	"quieted NaN": {format: "flex", write: replaceData("\x01\x00\x80\x7f", "\x01\x00\xc0\x7f"), caughtBy: "rr/floats:v2:flex", shows: "singles"},
	"dropped metadata": {format: "v4", write: eachElement(func(e *model.Element) { e.Metadata = nil }),
		caughtBy: "rr/void-and-bool:v2:v4@none", shows: "metadata"},
	"dropped Extended bytes": {format: "v2", write: func(m *model.Message) { m.Extended = nil }, caughtBy: "rr/v4-only:v4:v2", shows: "extended"},
	"dropped entries": {format: "yaml", write: func(m *model.Message) { m.Entries = m.Entries[:min(len(m.Entries), 1)] },
		caughtBy: "rr/envelopes:v2:yaml", shows: "message 3"},
	"unsigned element number both ways": {format: "v4", read: unsignedKeys, write: unsignedKeys,
		caughtBy: "v4/element-numbers:v4", shows: "255"},
	"wrong default-table rows both ways": {format: "v4", read: swapRows, write: swapRows, caughtBy: "v4/default-table:v4", shows: "threadid"},
	"Tangence byte order both ways":      {format: "tangence", read: swapUint16, write: swapUint16, caughtBy: "tangence/values:tangence", shows: "65025"},
	"pvAccess byte order both ways":      {format: "pva", read: swapUint16, write: swapUint16, caughtBy: "pva/big-endian:pva", shows: "a_ushort"},
	"invalid input accepted": {format: "v2", decodeError: func(error) error { return model.ErrNoMessage },
		caughtBy: "v2/invalid-count-overflow:v2", shows: "has to be refused"},
	"panic on invalid input": {format: "flex", decodeError: func(err error) error { panic(err) },
		caughtBy: "flex/invalid-circle:flex", shows: "panic"},
	"a name cut to fit": {format: "v2", write: eachElement(func(e *model.Element) { e.Name = e.Name[:min(len(e.Name), 65535)] }),
		caughtBy: "rr/name-65536:v4:v2", shows: "has to be refused"},
	"other v2 bytes":              {format: "v2", output: setReservedField, caughtBy: "rr/awkward-names:v2:yaml", shows: "back from yaml to v2: byte 70"},
	"v2 in one string-table mode": {format: "v4", output: v2IfLocal, caughtBy: "rr/deep:v2:v4@local", shows: "v2 to v4: message 1, byte"},
	"needless carried data": {format: "flex", read: replaceID(12345, 0), write: replaceID(0, 12345),
		caughtBy: "flex/cube:flex:v2", shows: "came back with carried data"},
}

func TestInjectedBugsAreDetected(t *testing.T) {
	t.Parallel()
	for name, f := range injectedBugs {
		t.Run(name, func(t *testing.T) {
			formats := rrconv.Formats()
			i := slices.IndexFunc(formats, func(format rrconv.Format) bool { return format.Name == f.format })
			formats[i] = f.injectBug(formats[i])
			at := slices.IndexFunc(vectors(t), func(v suite.Vector) bool { return strings.HasPrefix(f.caughtBy, v.Name+":") })
			report := run(t, suite.Vectors(vectors(t)[at:at+1], formats), suite.Options{})
			caught := func(c *suite.Case) bool {
				return c.Name == f.caughtBy && c.Status == suite.Failed && strings.Contains(c.Reason, f.shows)
			}
			if report.OK || !slices.ContainsFunc(report.Cases, caught) {
				t.Errorf("want %s to fail with %q, got:\n%s%s", f.caughtBy, f.shows, report.Failures(), report.Totals())
			}
		})
	}
}

func (f injectedBug) injectBug(valid rrconv.Format) rrconv.Format {
	faulty := valid
	faulty.NewDecoder = func(o rrconv.ReadOptions) rrconv.Decoder {
		return buggyDecoder{valid.NewDecoder(o), f}
	}
	faulty.NewEncoder = func(o rrconv.WriteOptions) rrconv.Encoder {
		return buggyEncoder{valid.NewEncoder(o), o, f}
	}
	return faulty
}

type buggyDecoder struct {
	rrconv.Decoder
	injectedBug
}

func (d buggyDecoder) Decode(frame []byte, m *model.Message) error {
	err := d.Decoder.Decode(frame, m)
	if err != nil && d.decodeError != nil {
		return d.decodeError(err)
	}
	if err == nil && d.read != nil {
		*m = *m.Clone()
		d.read(m)
	}
	return err
}

type buggyEncoder struct {
	rrconv.Encoder
	options rrconv.WriteOptions
	injectedBug
}

func (e buggyEncoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	m = m.Clone()
	if e.write != nil {
		e.write(m)
	}
	data, err := e.Encoder.Append(nil, m)
	if err == nil && e.output != nil {
		data = e.output(e.options, m, data)
	}
	return append(dst, data...), err
}

func eachElement(visit func(*model.Element)) func(*model.Message) {
	var walk func([]model.Element)
	walk = func(elements []model.Element) {
		for i := range elements {
			visit(&elements[i])
			walk(elements[i].Children)
		}
	}
	return func(m *model.Message) {
		for _, entry := range m.Entries {
			walk(entry.Elements)
		}
	}
}

var reverseTensors = eachElement(func(e *model.Element) {
	if e.Name == "array" && len(e.Data) > 0 && e.Type.Size() > 0 {
		values := slices.Collect(slices.Chunk(e.Data, e.Type.Size()))
		slices.Reverse(values)
		e.Data = slices.Concat(values...)
	}
})

func reverseGUID(m *model.Message) {
	slices.Reverse(m.Sender[:8])
	slices.Reverse(m.Sender[8:])
}

func replaceData(from, to string) func(*model.Message) {
	return eachElement(func(e *model.Element) { e.Data = bytes.ReplaceAll(e.Data, []byte(from), []byte(to)) })
}

func replaceID(from, to uint16) func(*model.Message) {
	return func(m *model.Message) {
		if m.ID == from {
			m.ID = to
		}
	}
}

// unsignedKeys exchanges the two readings of a number that takes one byte.
var unsignedKeys = eachElement(func(e *model.Element) {
	switch n, _ := strconv.Atoi(e.Name); {
	case n >= -128 && n < 0:
		e.Name = strconv.Itoa(n + 256)
	case n >= 128 && n < 256:
		e.Name = strconv.Itoa(n - 256)
	}
})

var swapRows = eachElement(func(e *model.Element) {
	if other, ok := map[string]string{"threadid": "fiberid", "fiberid": "threadid"}[e.Name]; ok {
		e.Name = other
	}
})

var swapUint16 = eachElement(func(e *model.Element) {
	if e.Type == model.TypeUint16 {
		for pair := range slices.Chunk(e.Data, 2) {
			slices.Reverse(pair)
		}
	}
})

func setReservedField(_ rrconv.WriteOptions, m *model.Message, data []byte) []byte {
	const headerSizeAt, reservedInEntry = 10, 6
	if len(m.Entries) > 0 {
		data[int(le.Uint16(data[headerSizeAt:]))+reservedInEntry] = 1
	}
	return data
}

func v2IfLocal(o rrconv.WriteOptions, m *model.Message, data []byte) []byte {
	if o.Settings.Get("string-table") == string(v4.TableLocal) {
		data, _ = v2.Marshal(m)
	}
	return data
}
