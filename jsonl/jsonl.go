// Package jsonl writes messages as JSON Lines, one line for each entry, for jq and pandas.
//
// The lines hold plain values without their exact types or metadata, so they cannot be read back. The package works on
// one message at a time; package rrconv writes entire logs.
package jsonl

import (
	"bytes"
	"strconv"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

const lineStart = `{"message":`

// Options configures an [Encoder]. The zero value is ready to use.
type Options struct {
	// Arrays writes one number as a list of one, so that a field's shape does not depend on its length.
	Arrays bool
}

// Detect reports whether data starts like this package's output. A reader can then report the format as write-only
// instead of unknown.
func Detect(data []byte) bool { return bytes.HasPrefix(data, []byte(lineStart)) }

// Marshal returns the lines of m, as message 1.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Encoder encodes messages one after another, and numbers them from 1.
type Encoder struct {
	position int64
	record   *format.Record // nil outside AppendRecord
	values   textenc.JSONEncoder
}

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder { return &Encoder{values: textenc.JSONEncoder{Arrays: o.Arrays}} }

// AppendRecord implements [format.RecordEncoder]. The lines have the record's number, its label as "file", and its clock's time.
func (enc *Encoder) AppendRecord(dst []byte, r *format.Record) ([]byte, error) {
	enc.position, enc.record = r.SourceMessageNumber-1, r
	dst, err := enc.Append(dst, r.Message)
	enc.record = nil
	return dst, err
}

// Append appends the lines of m to dst. On an error it returns dst unchanged. It retains neither argument.
func (enc *Encoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	for i := range m.Entries {
		if err := checkWellFormed(m.Entries[i].Elements); err != nil {
			return dst, codec.InEntry(err, i)
		}
	}
	enc.position++
	start := len(dst)
	dst = enc.appendHeader(dst, m)
	if len(m.Entries) == 0 {
		return append(dst, `,"type":null,"path":null,"member":null,"request":null,"error":null,"values":{}}`+"\n"...), nil
	}
	header := dst[start:]
	for i := range m.Entries {
		if i > 0 {
			dst = append(dst, header...)
		}
		dst = enc.appendEntry(dst, &m.Entries[i])
	}
	return dst, nil
}

func checkWellFormed(elements []model.Element) error {
	for i := range elements {
		e := &elements[i]
		if !e.WellFormed() {
			return codec.InElement(codec.Malformed(e), e.Name)
		}
		if len(e.Children) > 0 {
			if err := checkWellFormed(e.Children); err != nil {
				return codec.InElement(err, e.Name)
			}
		}
	}
	return nil
}

func (enc *Encoder) appendHeader(dst []byte, m *model.Message) []byte {
	dst = strconv.AppendInt(append(dst, lineStart...), enc.position, 10)
	if enc.record != nil && enc.record.Label != "" {
		dst = textenc.AppendJSONString(append(dst, `,"file":`...), enc.record.Label)
	}
	dst = enc.appendTime(append(dst, `,"time":`...), m)
	dst = textenc.AppendUUID(append(dst, `,"sender":`...), m.Sender)
	dst = textenc.AppendJSONString(append(dst, `,"sender_name":`...), m.SenderName)
	dst = strconv.AppendUint(append(dst, `,"sender_endpoint":`...), uint64(m.SenderEndpoint), 10)
	dst = strconv.AppendUint(append(dst, `,"receiver_endpoint":`...), uint64(m.ReceiverEndpoint), 10)
	if counter, found := metaline.ParseCounter(m.Metadata); found {
		dst = strconv.AppendUint(append(dst, `,"counter":`...), counter, 10)
	}
	if connection, found := metaline.Value(m.Metadata, metaline.Connection); found {
		dst = textenc.AppendJSONString(append(dst, `,"connection":`...), connection)
	}
	return appendMCAPKeys(dst, m)
}

// appendMCAPKeys appends the keys of a message from an MCAP file. Other messages may use the same metadata names for
// other purposes.
func appendMCAPKeys(dst []byte, m *model.Message) []byte {
	published, found := metaline.Value(m.Metadata, metaline.PublishTime)
	if !found || len(m.Entries) != 1 {
		return dst
	}
	seconds, fraction, isTime := metaline.ParseTimestamp(published)
	text, _ := metaline.Value(m.Metadata, metaline.Sequence)
	sequence, err := strconv.ParseUint(string(text), 10, 32)
	if !isTime || err != nil {
		return dst
	}
	dst = textenc.AppendTime(append(dst, `,"publish_time":"`...), time.Unix(seconds, metaline.Nanoseconds(fraction)).UTC())
	dst = strconv.AppendUint(append(dst, `","sequence":`...), sequence, 10)
	if schema, found := metaline.Value(m.Entries[0].Metadata, metaline.Schema); found {
		dst = textenc.AppendJSONString(append(dst, `,"schema":`...), schema)
	}
	return dst
}

func (enc *Encoder) appendTime(dst []byte, m *model.Message) []byte {
	t, ok := m.Time()
	if enc.record != nil && enc.record.IsTimeOverridden() {
		t, _ = enc.record.Time()
		ok = true
	}
	if !ok {
		return append(dst, "null"...)
	}
	return append(textenc.AppendTime(append(dst, '"'), t), '"')
}

func (enc *Encoder) appendEntry(dst []byte, e *model.Entry) []byte {
	dst = textenc.AppendJSONString(append(dst, `,"type":`...), e.Type.String())
	dst = textenc.AppendJSONString(append(dst, `,"path":`...), e.Path)
	dst = textenc.AppendJSONString(append(dst, `,"member":`...), e.Member)
	dst = strconv.AppendUint(append(dst, `,"request":`...), uint64(e.Request), 10)
	dst = append(dst, `,"error":`...)
	if e.Error == 0 {
		dst = append(dst, "null"...)
	} else {
		dst = textenc.AppendJSONString(dst, e.Error.String())
	}
	return append(enc.values.Object(append(dst, `,"values":`...), e.Elements), "}\n"...)
}
