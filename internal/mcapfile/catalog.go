package mcapfile

import (
	"bytes"
	"errors"
	"fmt"
)

var errShortRecord = errors.New("a record is shorter than its fields")

// catalog is the schemas and channels of a file, by their ids.
type catalog struct {
	schemas  map[uint16]*Schema
	channels map[uint16]*Channel
}

func newCatalog() catalog { return catalog{map[uint16]*Schema{}, map[uint16]*Channel{}} }

// define registers a record if it is a schema or a channel. A channel's schema is resolved when the channel is first used.
func (c catalog) define(op byte, content []byte) error {
	fields := cursor{rest: content}
	switch op {
	case opSchema:
		id, schema := parseSchema(&fields)
		old := c.schemas[id]
		if fields.truncated {
			return errShortRecord
		}
		if old == nil {
			c.schemas[id] = schema
		} else if id != 0 && (old.Name != schema.Name || old.Encoding != schema.Encoding || !bytes.Equal(old.Data, schema.Data)) {
			c.schemas[id] = schema
			return fmt.Errorf("schema %d is defined twice, in different ways", id)
		}
	case opChannel:
		channel := parseChannel(&fields)
		old := c.channels[channel.ID]
		if fields.truncated {
			return errShortRecord
		}
		if old == nil {
			c.channels[channel.ID] = channel
		} else if old.Topic != channel.Topic || old.Encoding != channel.Encoding || old.schemaID != channel.schemaID {
			c.channels[channel.ID] = channel
			return fmt.Errorf("channel %d is defined twice, in different ways", channel.ID)
		}
	}
	return nil
}

// channel returns the channel with this id, with its schema. A definition from a skipped or damaged chunk is looked up
// in the summary, and then in the records salvaged from that chunk.
func (r *Reader) channel(id uint16) *Channel {
	if int(id) < len(r.used) && r.used[id] != nil {
		return r.used[id]
	}
	found := r.defined.channels[id]
	if found == nil {
		found = r.summary().channels[id]
	}
	isUnverified := found == nil
	if isUnverified {
		found = r.salvaged.channels[id]
	}
	if found == nil {
		return nil
	}
	channel := *found
	if channel.schemaID != 0 {
		channel.Schema = r.schema(channel.schemaID)
	}
	channel.Unverified = isUnverified || channel.Schema != nil && channel.Schema.unverified
	r.use(&channel)
	return &channel
}

func (r *Reader) schema(id uint16) *Schema {
	if schema := r.defined.schemas[id]; schema != nil {
		return schema
	}
	if schema := r.summary().schemas[id]; schema != nil {
		return schema
	}
	schema := r.salvaged.schemas[id]
	if schema != nil {
		schema.unverified = true
	}
	return schema
}

func (r *Reader) use(channel *Channel) {
	if missing := int(channel.ID) + 1 - len(r.used); missing > 0 {
		r.used = append(r.used, make([]*Channel, missing)...)
	}
	r.used[channel.ID] = channel
}
