package pvdata

import (
	"bytes"
	"slices"
	"strconv"
)

// Cache holds one direction's types by id. Definitions can be rolled back until Commit.
type Cache struct {
	types map[uint16]*Type
	cost  int64
	undo  []definition
}

type definition struct {
	id uint16
	t  *Type
}

// define maps id to t, or undefines it if t is nil.
func (c *Cache) define(id uint16, t *Type) {
	c.undo = append(c.undo, definition{id, c.types[id]})
	c.set(id, t)
}

func (c *Cache) set(id uint16, t *Type) {
	if c.types == nil {
		c.types = map[uint16]*Type{}
	}
	c.cost += t.Cost() - c.types[id].Cost()
	c.types[id] = t
}

// Commit keeps the definitions made so far.
func (c *Cache) Commit() {
	clear(c.undo)
	c.undo = c.undo[:0]
}

// Rollback undoes the definitions made since Commit.
func (c *Cache) Rollback() {
	for _, old := range slices.Backward(c.undo) {
		c.set(old.id, old.t)
	}
	c.Commit()
}

// CacheUse records that a type in a message was sent with a cache id. Whether the id was defined or only referenced is
// derived from the cache, and so stays correct if earlier messages are dropped.
type CacheUse struct {
	// Index counts the types in the message from 0, depth first, as if all were expanded.
	Index int
	ID    uint16
	// Redefined is set if the id was defined although a reference would have sufficed.
	Redefined bool
}

// AppendUses appends uses as text, such as "0:2,1:3!".
func AppendUses(dst []byte, uses []CacheUse) []byte {
	for i, use := range uses {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = append(strconv.AppendInt(dst, int64(use.Index), 10), ':')
		dst = strconv.AppendUint(dst, uint64(use.ID), 10)
		if use.Redefined {
			dst = append(dst, '!')
		}
	}
	return dst
}

// ParseUses undoes AppendUses, reusing the memory of old.
func ParseUses(old []CacheUse, text []byte) (_ []CacheUse, ok bool) {
	uses := old[:0]
	for item := range bytes.SplitSeq(text, []byte(",")) {
		item, redefined := bytes.CutSuffix(item, []byte("!"))
		indexText, idText, _ := bytes.Cut(item, []byte(":"))
		index, errIndex := strconv.Atoi(string(indexText))
		id, errID := strconv.ParseUint(string(idText), 10, 16)
		if errIndex != nil || errID != nil {
			return uses, false
		}
		uses = append(uses, CacheUse{index, uint16(id), redefined})
	}
	return uses, true
}
