// Package template lets a codec reuse the work done for an earlier message with the same structure.
//
// Two frames with the same structure differ only in their values. While a codec encodes or decodes one message in full,
// it reports the location of each value to a [Recorder]. The resulting template encodes or decodes later messages with
// little more than copies.
//
// A template never changes the result. All bytes that the codec did not report are compared, and a message that differs
// takes the full path. The codec must therefore report a value only with a [Convert] that rejects every input for which
// the codec would have behaved differently.
package template

import "slices"

// Limits on the templates of one codec. For a larger message, copying the arrays dominates the time.
const (
	maxFrameSize = 128 << 10
	maxElements  = 1 << 13
	maxMemory    = 3 << 20
	maxTemplates = 64
	// maxFailures is the number of consecutive mismatches, among messages with its key, after which a template is evicted.
	maxFailures = 32
)

// Recording takes up to ten times as long as the full path, so it is rate-limited. Each message earns one credit, which
// keeps the overhead for a log that never repeats a structure to a few percent. A template match earns more.
const (
	recordingCost  = 256
	creditPerMatch = 3
	initialCredit  = 6 * recordingCost
	maxCredit      = 16 * recordingCost
)

// cache holds templates, with the most recently used first.
type cache[S any] struct {
	items  []cacheItem[S]
	credit int
}

type cacheItem[S any] struct {
	template              *S
	key, memory, failures int
}

// find returns the first template with this key for which matches returns true, or nil.
func (c *cache[S]) find(key int, matches func(*S) bool) *S {
	c.credit = min(c.credit+1, maxCredit)
	for i := 0; i < len(c.items); i++ {
		item := &c.items[i]
		if item.key != key {
			continue
		}
		if matches(item.template) {
			item.failures, c.credit = 0, c.credit+creditPerMatch
			if i > 0 {
				c.items[0], *item = *item, c.items[0]
			}
			return c.items[0].template
		}
		if item.failures++; item.failures == maxFailures {
			c.items = slices.Delete(c.items, i, i+1)
			i--
		}
	}
	return nil
}

// tryReserveRecording deducts the cost of a recording, and reports false if the credit is insufficient. A codec's first message
// is never recorded, since it may be the only one.
func (c *cache[S]) tryReserveRecording() bool {
	if c.items == nil {
		c.items, c.credit = []cacheItem[S]{}, initialCredit
		return false
	}
	if c.credit < recordingCost {
		return false
	}
	c.credit -= recordingCost
	return true
}

func (c *cache[S]) add(s *S, key, memory int) {
	c.items = slices.Insert(c.items, 0, cacheItem[S]{template: s, key: key, memory: memory})
	total := 0
	for i, item := range c.items {
		if total += item.memory; i == maxTemplates || total > maxMemory {
			c.items = slices.Delete(c.items, i, len(c.items))
			return
		}
	}
}

// Clear drops every template.
func (c *cache[S]) Clear() { c.items = slices.Delete(c.items, 0, len(c.items)) }

// copyValue is copy for slices of equal length. It inlines the copy of a single number, which is the most common value.
func copyValue(dst, src []byte) {
	switch len(src) {
	case 4:
		*(*[4]byte)(dst) = [4]byte(src)
	case 8:
		*(*[8]byte)(dst) = [8]byte(src)
	default:
		copy(dst, src)
	}
}
