package table

import (
	"encoding/binary"
	"errors"
)

// texts are all of a frame but its message and its data.
func (f *Frame) texts(fault *string) [10]*string {
	return [...]*string{&f.series.topic, &f.series.field, &f.time, fault, &f.extension, &f.notice, &f.width, &f.height, &f.black, &f.white}
}

// Pack appends the frame as bytes, to be kept until it is known whether it is wanted.
func (f *Frame) Pack(dst []byte) []byte {
	fault := ""
	if f.fault != nil {
		fault = f.fault.Error()
	}
	dst = binary.AppendUvarint(dst, uint64(f.message))
	for _, text := range f.texts(&fault) {
		dst = append(binary.AppendUvarint(dst, uint64(len(*text))), *text...)
	}
	return append(binary.AppendUvarint(dst, uint64(len(f.Data))), f.Data...)
}

// Unpack makes f the frame that data starts, and returns the rest. f then points into data.
func (f *Frame) Unpack(data []byte) (rest []byte) {
	number := func() int {
		n, size := binary.Uvarint(data)
		data = data[size:]
		return int(n)
	}
	sized := func() (part []byte) {
		n := number()
		part, data = data[:n], data[n:]
		return part
	}
	*f = Frame{message: int64(number())}
	fault := ""
	for _, text := range f.texts(&fault) {
		*text = string(sized())
	}
	if fault != "" {
		f.fault = errors.New(fault)
	}
	f.Data = sized()
	return data
}
