package payload

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/mcapfile"
)

// jsonHints holds what a JSON Schema adds to a value. JSON is self-describing, so the schema decides nothing else, and
// an invalid schema only gives no hints. Nil has no hints.
type jsonHints struct {
	title             string
	isFloat, isBase64 bool
	isInteger         bool
	properties        map[string]*jsonHints
	additional, items *jsonHints
}

type jsonObject = map[string]any

// hintCompiler converts the subschemas of one JSON Schema, which may be recursive, to hints.
type hintCompiler struct {
	// anchors has the subschemas by "$id" and by "#" + "$anchor". The key "" is the root.
	anchors  map[string]any
	compiled map[uintptr]*jsonHints
	// stepsLeft bounds the work for a schema whose references multiply.
	stepsLeft int
}

func compileJSON(schema *mcapfile.Schema) Type {
	var root any
	if schema == nil || schema.Encoding != "jsonschema" || json.Unmarshal(schema.Data, &root) != nil {
		return (*jsonHints)(nil)
	}
	c := hintCompiler{anchors: map[string]any{}, compiled: map[uintptr]*jsonHints{}, stepsLeft: len(schema.Data)}
	c.collectAnchors(root)
	c.anchors[""] = root
	return c.compile(root)
}

func (c *hintCompiler) collectAnchors(value any) {
	node, _ := value.(jsonObject)
	if id, ok := node["$id"].(string); ok {
		c.anchors[strings.TrimSuffix(id, "#")] = node
	}
	if anchor, ok := node["$anchor"].(string); ok {
		c.anchors["#"+anchor] = node
	}
	for _, key := range slices.Sorted(maps.Keys(node)) {
		c.collectAnchors(node[key])
	}
}

func (c *hintCompiler) compile(value any) *jsonHints {
	node, ok := value.(jsonObject)
	if !ok {
		return nil
	}
	identity := reflect.ValueOf(node).Pointer()
	if c.compiled[identity] == nil {
		c.compiled[identity] = &jsonHints{properties: map[string]*jsonHints{}}
		c.merge(c.compiled[identity], node, 0)
	}
	return c.compiled[identity]
}

// merge adds to h the hints of a subschema, and of those that it includes by reference or composition. depth counts inclusions.
func (c *hintCompiler) merge(h *jsonHints, value any, depth int) {
	const maxDepth = 16
	node, _ := value.(jsonObject)
	properties, _ := node["properties"].(jsonObject)
	included, _ := node["allOf"].([]any)
	if c.stepsLeft -= 1 + len(properties); c.stepsLeft < 0 || depth > maxDepth {
		return
	}
	title, _ := node["title"].(string)
	h.title, h.isBase64 = cmp.Or(h.title, title), h.isBase64 || node["contentEncoding"] == "base64"
	h.isInteger = h.isInteger || hasType(node, "integer") && !hasType(node, "number")
	h.isFloat = !h.isInteger && (h.isFloat || hasType(node, "number"))
	h.items = cmp.Or(h.items, c.compile(node["items"]))
	if node["patternProperties"] == nil {
		h.additional = cmp.Or(h.additional, c.compile(node["additionalProperties"]))
	}
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		h.properties[name] = cmp.Or(h.properties[name], c.compile(properties[name]))
	}
	if reference, ok := node["$ref"].(string); ok {
		c.merge(h, c.resolve(reference), depth+1)
	}
	for _, keyword := range []string{"anyOf", "oneOf"} {
		branches, _ := node[keyword].([]any)
		c.stepsLeft -= len(branches)
		if branches = slices.DeleteFunc(slices.Clone(branches), isNullSchema); len(branches) == 1 {
			c.merge(h, branches[0], depth+1)
		}
	}
	for _, part := range included {
		c.merge(h, part, depth+1)
	}
}

func hasType(node jsonObject, name string) bool {
	names, _ := node["type"].([]any)
	return node["type"] == name || slices.Contains(names, any(name))
}

func isNullSchema(value any) bool {
	node, _ := value.(jsonObject)
	return node["type"] == "null"
}

// resolve returns the subschema that reference names, or nil if it is not in this schema.
func (c *hintCompiler) resolve(reference string) any {
	if target, ok := c.anchors[reference]; ok {
		return target
	}
	id, fragment, _ := strings.Cut(reference, "#")
	pointer, err := url.PathUnescape(fragment)
	if err != nil || pointer != "" && pointer[0] != '/' {
		return c.anchors["#"+fragment]
	}
	target := c.anchors[id]
	for _, token := range strings.Split(pointer, "/")[1:] {
		node, _ := target.(jsonObject)
		list, _ := target.([]any)
		target = node[strings.ReplaceAll(strings.ReplaceAll(token, "~1", "/"), "~0", "~")]
		if index, err := strconv.Atoi(token); err == nil && index >= 0 && index < len(list) {
			target = list[index]
		}
	}
	return target
}

var noHints jsonHints

func (h *jsonHints) orNone() *jsonHints { return cmp.Or(h, &noHints) }

// getProperty returns the hints for the property with this name.
func (h *jsonHints) getProperty(name []byte) *jsonHints {
	if property, listed := h.properties[string(name)]; listed {
		return property.orNone()
	}
	return h.additional.orNone()
}
