package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

// corpus is the directory of the logs that each format's own implementation wrote or confirmed.
type corpus string

func (c corpus) read(name string) []byte { return must(os.ReadFile(filepath.Join(string(c), name))) }

// excerpt returns some messages, counted from 1, of a file in which each has its size at byte 4, or
// in which prefix bytes precede each such message.
func (c corpus) excerpt(format, name, writer string, prefix int, numbers []int) suite.Encoding {
	e := suite.Encoding{
		Format: format, Origin: suite.Implementation,
		Source: fmt.Sprintf("%s: messages %v of testdata/corpus/%s", writer, numbers, name),
	}
	for number, rest := 1, c.read(name); len(rest) > 0; number++ {
		size := prefix + int(binary.LittleEndian.Uint32(rest[prefix+4:]))
		if slices.Contains(numbers, number) {
			e.Data = append(e.Data, rest[:size]...)
		}
		rest = rest[size:]
	}
	return e
}

// entireFile returns all of a file.
func (c corpus) entireFile(format, name, writer string) suite.Encoding {
	return suite.Encoding{
		Format: format, Origin: suite.Implementation, Data: c.read(name),
		Source: fmt.Sprintf("%s: testdata/corpus/%s", writer, name),
	}
}

// expected returns some messages, counted from 1, as the Robot Raconteur library read them.
func (c corpus) expected(name string, numbers []int) meaning {
	m := meaning{source: "what the Robot Raconteur library read: testdata/corpus/" + name}
	lines := slices.Collect(bytes.Lines(c.read(name)))
	for _, number := range numbers {
		var line expectedMessage
		check(json.Unmarshal(lines[number-1], &line))
		m.messages = append(m.messages, line.message())
	}
	return m
}

type expectedMessage struct {
	Sender, Receiver uuid.UUID
	SenderName       string `json:"sender_name"`
	ReceiverName     string `json:"receiver_name"`
	SenderEndpoint   uint32 `json:"sender_endpoint"`
	ReceiverEndpoint uint32 `json:"receiver_endpoint"`
	ResID            uint16 `json:"res_id"`
	ID, Priority     uint16
	Unreliable       bool
	Meta, Extended   string
	Entries          []struct {
		Type, Error                  uint16
		Request                      uint32
		Path, Member, Meta, Extended string
		Elements                     []expectedElement
	}
}

type expectedElement struct {
	Type                                 model.Type
	Name, TypeName, Data, Meta, Extended string
	Children                             []expectedElement
}

func (x expectedMessage) message() *model.Message {
	m := &model.Message{
		Sender: x.Sender, SenderName: x.SenderName, SenderEndpoint: x.SenderEndpoint,
		Receiver: x.Receiver, ReceiverName: x.ReceiverName, ReceiverEndpoint: x.ReceiverEndpoint,
		ID: x.ID, ResID: x.ResID, Priority: x.Priority, Unreliable: x.Unreliable,
		Metadata: model.Metadata(x.Meta), Extended: assemble(x.Extended),
	}
	for _, e := range x.Entries {
		m.Entries = append(m.Entries, model.Entry{
			Type: model.EntryType(e.Type), Path: e.Path, Member: e.Member, Request: e.Request, Error: model.ErrorCode(e.Error),
			Metadata: model.Metadata(e.Meta), Extended: assemble(e.Extended), Elements: expectedElements(e.Elements),
		})
	}
	return m
}

func expectedElements(expected []expectedElement) []model.Element {
	var elements []model.Element
	for _, e := range expected {
		elements = append(elements, model.Element{
			Name: e.Name, Type: e.Type, TypeName: e.TypeName, Data: assemble(e.Data),
			Metadata: model.Metadata(e.Meta), Extended: assemble(e.Extended), Children: expectedElements(e.Children),
		})
	}
	return elements
}
