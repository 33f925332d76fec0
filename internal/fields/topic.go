// Package fields flattens messages into topics, rows and typed columns. Every export stands on it.
//
// It takes two passes. A [Schema] learns every topic, field, type and length, and gives a [Plan] of
// columns that holds all of them. A [Flattener] then fills those columns, one [Row] at a time.
package fields

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// Key is what the entries of a topic share.
type Key struct {
	Path, Member string
	Type         model.EntryType
}

// KeyOf returns the topic of an entry.
func KeyOf(e *model.Entry) Key { return Key{e.Path, e.Member, e.Type} }

// IsStream reports whether the topic is data, as against the requests and replies around that.
func (k Key) IsStream() bool {
	return k.Type == model.WirePacket || k.Type == model.PipePacket || k.Type == model.EventReq
}

// Name returns the topic's name, which another may have too.
func (k Key) Name() string {
	var parts []string
	for _, part := range [...]string{k.Path, k.Member} {
		if part != "" {
			parts = append(parts, textenc.AsUTF8(part))
		}
	}
	if !k.IsStream() || len(parts) == 0 {
		parts = append(parts, k.Type.String())
	}
	return strings.Join(parts, "/")
}

// topicID tells apart the streams that share a Key by chance.
type topicID struct {
	Key
	stream stream
}

// stream is where a pvAccess request was made. Its id, which names its topic, is unique only there.
type stream struct {
	input      int
	log        string
	connection string
}

var partNumber = regexp.MustCompile(`part[a-z]?[0-9]{4,}`)

func mayShareID(e *model.Entry) bool {
	return e.Type == model.EventReq && (e.Path == "server" || e.Path == "client") && hasPVAccessHeader(e)
}

// has reports whether an entry is surely the topic's, without working out its id. t may be nil.
func (t *Topic) has(e *model.Entry) bool {
	return t != nil && t.Type == e.Type && t.Member == e.Member && t.Path == e.Path && !mayShareID(e)
}

func idOf(r *format.Record, e *model.Entry) topicID {
	id := topicID{Key: KeyOf(e)}
	if !mayShareID(e) || !strings.Contains(e.Member+"_", "_"+strconv.FormatUint(uint64(e.Request), 10)+"_") {
		return id
	}
	connection, captured := metaline.Value(r.Message.Metadata, metaline.Connection)
	switch {
	case captured:
		id.stream.connection = string(connection)
	case strings.Contains(r.Label, "part") && partNumber.MatchString(r.Label):
		id.stream.log = partNumber.ReplaceAllString(r.Label, "part") // the parts of a log are one stream
	default:
		id.stream.input = r.Input
	}
	return id
}

// Topic is the entries that share a [Key], and the columns that hold them.
type Topic struct {
	Key
	// Name and FileStem are unique in a Plan, also without their letter case. Later plans of a Schema keep them.
	Name, FileStem string
	// Number counts the Plan's topics from 0.
	Number int
	// Rows, Times and Frames are of the whole schema pass, and not of what one output gets.
	Rows   int64
	Times  Times
	Frames Frames
	// Columns are the fields in the order in which they first appeared, after any index.
	Columns []*Column
	// Hidden are the parts of quaternions that are not selected. Rows have cells for them, for interpolation.
	Hidden []*Column
	// IsData is true if the rows are values, as [IsData] has it.
	IsData bool
	// IsJoined is true if the rows are made of several messages, so that a table has no columns message and sender.
	IsJoined bool
	// Changed names the columns that are new or wider since the Schema's last plan.
	Changed []string

	stream             stream
	schemaName         string // of its first row, if that came from MCAP
	hasLongArray       bool
	senders            []uuid.UUID
	root, index        node
	fields, unselected int // nodes
	cells              int
	derived            []*Column
	named              []*Column // all that the last plan gave a name, also those that it left out
}

func (t *Topic) id() topicID { return topicID{t.Key, t.stream} }

// NewJoinedTopic returns a topic without columns, whose rows its caller fills.
func NewJoinedTopic(name string) *Topic {
	return &Topic{Name: name, FileStem: FileStem(name), IsJoined: true}
}

// AddColumn gives a joined topic a column of the same type and shape as another, which any row may lack.
// For a single value of its own, like is a Column with only a Kind.
func (t *Topic) AddColumn(name string, like *Column) *Column {
	c := &Column{
		Name: name, Path: []string{name}, Kind: like.Kind, Extent: like.Extent, Rows: like.Rows, MayLack: true,
		IsJSON: like.IsJSON, IsList: like.IsList, IsSparse: like.IsSparse, IsIndex: like.IsIndex, IsPixels: like.IsPixels, cell: t.cells,
		Sample: like.Sample, SampleKind: like.SampleKind, SampleLabel: like.SampleLabel,
	}
	if !c.IsList {
		c.MinLen, c.MaxLen = 1, 1
	}
	t.Columns, t.cells = append(t.Columns, c), t.cells+1
	return c
}

// Joined returns a path of names from a log as one text.
func Joined(path []string, separator string) string {
	return textenc.AsUTF8(strings.Join(path, separator))
}

// RowsIn returns how many rows an entry is.
func RowsIn(e *model.Entry) int {
	if e.Type == model.PipePacket {
		return max(len(e.Elements), 1)
	}
	return 1
}

// RowOf returns the fields of one of an entry's rows, and in a pipe the element that wraps them.
func RowOf(e *model.Entry, row int) (elements []model.Element, wrapper *model.Element) {
	if e.Type != model.PipePacket || len(e.Elements) == 0 {
		return e.Elements, nil
	}
	var v value
	wrapper = &e.Elements[row]
	if v.of(wrapper) == objectForm {
		return wrapper.Children, wrapper
	}
	return e.Elements[row : row+1], nil
}
