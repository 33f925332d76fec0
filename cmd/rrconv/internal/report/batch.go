package report

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// statsBatch extracts data from messages on any goroutine. Everything that depends on their order is done in Commit.
type statsBatch struct {
	collector *Collector
	log       *format.LogState
	messages  []messageInfo
	entries   []entryInfo
	packets   []packetInfo
	routes    map[route]*knownRoute
	last      *knownRoute
}

// Each note has the count of the notes of the next type that belong to it.
type (
	messageInfo struct {
		at      rrconv.Position
		format  string
		route   *knownRoute // of the first entry, if there is one
		entries int
		time    time.Time
		hasTime bool
		// isLogRecord indicates that one of a node's threads wrote it, which need not be in order with the others.
		isLogRecord bool
		hasCounter  bool
		counter     uint64
	}
	entryInfo struct {
		route     *knownRoute
		entryType model.EntryType
		packets   int
		isData    bool
	}
	packetInfo struct {
		index  int32
		number uint32
	}
)

// route identifies the sender, receiver and member of an entry. Its strings do not point into the message.
type route struct {
	sender           senderKey
	receiver         uuid.UUID
	endpoints        [2]uint32
	connection, path string
	member           string
}

// knownRoute also caches the Collector's counters for the route.
type knownRoute struct {
	route
	senderCounter *senderCounter
	memberCounter *memberCounter
	row           *trafficCounter
	data          *span // of its receiver, in row
}

// NewWorker returns a share of the work for one core.
func (c *Collector) NewWorker() format.Committer { return &statsBatch{collector: c} }

func (b *statsBatch) Process(r *format.Record) error {
	m, at := r.Message, r.Origin()
	b.log = r.Log
	note := messageInfo{at: at.Position, format: at.Format, entries: len(m.Entries)}
	note.time, note.hasTime = r.Time()
	note.counter, note.hasCounter = metaline.ParseCounter(m.Metadata)
	connection := r.Connection()
	for i := range m.Entries {
		e, before := &m.Entries[i], len(b.packets)
		if e.Type == model.PipePacket {
			b.addPackets(e.Elements)
		}
		b.entries = append(b.entries, entryInfo{b.routeOf(r, connection, e), e.Type, len(b.packets) - before, fields.IsData(e)})
		note.isLogRecord = e.Type == model.StreamOp && e.Member == "logrecord"
	}
	if len(m.Entries) == 0 {
		note.route = b.routeOf(r, connection, &model.Entry{})
	} else {
		note.route = b.entries[len(b.entries)-len(m.Entries)].route
	}
	b.messages = append(b.messages, note)
	return nil
}

// addPackets records the packets of a pipe, each of which is named by the index of its endpoint.
func (b *statsBatch) addPackets(packets []model.Element) {
	for i := range packets {
		index, err := strconv.ParseInt(packets[i].Name, 10, 32)
		if number := packets[i].Child("packetnumber"); err == nil && number != nil && number.Type == model.TypeUint32 && number.Len() == 1 {
			b.packets = append(b.packets, packetInfo{int32(index), binary.LittleEndian.Uint32(number.Data)})
		}
	}
}

func (b *statsBatch) routeOf(from *format.Record, connection []byte, e *model.Entry) *knownRoute {
	const maxRoutes = 1000
	m := from.Message
	r := route{
		sender: senderKey{from.Sender(), truncateName(m.SenderName)}, receiver: from.Receiver(),
		endpoints: [2]uint32{m.SenderEndpoint, m.ReceiverEndpoint}, path: truncateName(e.Path), member: truncateName(e.Member),
	}
	if b.last != nil && b.last.connection == string(connection) {
		r.connection = b.last.connection
		if r == b.last.route {
			return b.last
		}
	} else {
		r.connection = truncateName(string(connection))
	}
	b.last = b.routes[r]
	if b.last == nil {
		if b.routes == nil || len(b.routes) == maxRoutes {
			b.routes = map[route]*knownRoute{}
		}
		r.sender.name, r.path, r.member = strings.Clone(r.sender.name), strings.Clone(r.path), strings.Clone(r.member)
		b.last = &knownRoute{route: r}
		b.routes[r] = b.last
	}
	return b.last
}

func (b *statsBatch) Commit() error {
	if b.log != nil {
		b.collector.names = b.log.Names
	}
	entries, packets := b.entries, b.packets
	for i := range b.messages {
		m := &b.messages[i]
		size := b.collector.countMessage(m)
		for k, e := range entries[:m.entries] {
			share := size / int64(m.entries-k)
			b.collector.countEntry(m, e, share, packets[:e.packets])
			size, packets = size-share, packets[e.packets:]
		}
		entries = entries[m.entries:]
	}
	b.messages, b.entries, b.packets = b.messages[:0], b.entries[:0], b.packets[:0]
	return nil
}

// cloneName returns a copy of name with bounded length, which may outlive its message.
func cloneName(name string) string { return strings.Clone(truncateName(name)) }

// truncateName bounds a name. The checksum keeps names apart that differ only near their ends.
func truncateName(name string) string {
	if len(name) <= maxNameLength {
		return name
	}
	return fmt.Sprintf("%s...%08x", humanize.Truncate(name, maxNameLength), crc32.ChecksumIEEE([]byte(name)))
}
