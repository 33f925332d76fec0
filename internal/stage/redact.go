package stage

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// CountLogins returns the number of logins in r that have credentials.
func CountLogins(r *format.Record) int64 { return fields.CountLogins(r.Message) }

// CredentialsIn returns the notice that something holds those of so many logins.
func CredentialsIn(what string, logins int64) notice.Notice {
	text := "the credentials of " + humanize.Count(logins, "login") + " are in " + what + ", for anyone to read"
	return notice.Notice{Kind: notice.Credentials, Text: text}
}

// BlankCredentials is the stage that removes the credentials of each login.
var BlankCredentials = pipeline.Each(func(r *format.Record, next pipeline.Worker) error {
	if m := fields.BlankCredentials(r.Message); m != r.Message {
		r.SetMessage(m)
	}
	return next.Process(r)
})

// Anonymizer replaces the addresses of a capture by pseudonyms, and blanks the pvAccess payloads that hold addresses.
// Hosts and ports are numbered in order of appearance, since a hash of so few bits could be reversed. The zero value is ready.
type Anonymizer struct {
	// MessageCount is the number of messages that had addresses.
	MessageCount int64

	hosts, ports map[string]int
	connections  map[string]*pseudonym
}

// pseudonym replaces one direction of a connection.
type pseudonym struct {
	connection string
	// Nodes that are known only by their addresses change from original to replacement.
	original, replacement [2]uuid.UUID
}

// Stage implements pipeline.Stage.
func (a *Anonymizer) Stage(next pipeline.Worker) pipeline.Worker {
	return &anonymizerWorker{shared: a, next: next}
}

func (a *Anonymizer) addPseudonym(connection []byte, log *format.LogState) *pseudonym {
	if a.connections == nil {
		a.hosts, a.ports, a.connections = map[string]int{}, map[string]int{}, map[string]*pseudonym{}
	}
	getNumber := func(numbers map[string]int, key []byte) int {
		numbers[string(key)] = cmp.Or(numbers[string(key)], len(numbers)+1)
		return numbers[string(key)]
	}
	p := new(pseudonym)
	var replacements [2]string
	for side, address := range format.SplitConnection(connection) {
		colon := max(bytes.LastIndexByte(address, ':'), 0)
		replacements[side] = fmt.Sprintf("host%d:port%d", getNumber(a.hosts, address[:colon]), getNumber(a.ports, address[colon:]))
		p.original[side], p.replacement[side] = format.AddressNode(address), format.AddressNode([]byte(replacements[side]))
		log.Names[p.replacement[side]] = replacements[side]
	}
	p.connection, a.connections[string(connection)] = replacements[0]+">"+replacements[1], p
	return p
}

type anonymizerWorker struct {
	shared       *Anonymizer
	next         pipeline.Worker
	messageCount int64
	message      model.Message
	metadata     []byte
}

func (s *anonymizerWorker) Process(r *format.Record) error {
	m := fields.BlankAddresses(r.Message)
	if connection := r.Connection(); connection != nil {
		p := s.shared.connections[string(connection)]
		if p == nil && r.IsSpeculative {
			return codec.ErrRequiresSequential
		} else if p == nil {
			p = s.shared.addPseudonym(connection, r.Log)
		}
		nodes := r.InferredNodes()
		for side := range nodes {
			if nodes[side] == p.original[side] {
				nodes[side] = p.replacement[side]
			}
		}
		r.SetInferredNodes(nodes)
		s.metadata = metaline.AppendWithout(s.metadata[:0], m.Metadata, metaline.Connection)
		s.metadata = append(append(append(s.metadata, metaline.Connection+": "...), p.connection...), '\n')
		s.message = *m
		s.message.Metadata, m = s.metadata, &s.message
	}
	if m != r.Message {
		s.messageCount++
		r.SetMessage(m)
	}
	return s.next.Process(r)
}

func (s *anonymizerWorker) Commit() error {
	s.shared.MessageCount, s.messageCount = s.shared.MessageCount+s.messageCount, 0
	return nil
}
