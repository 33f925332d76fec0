package yamlview

import (
	"slices"
	"strconv"
	"sync"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

var (
	headerKeys = []string{
		"rrconv", "entries", "metadata", "sender", "sender_name", "sender_endpoint",
		"receiver", "receiver_name", "receiver_endpoint", "id", "res_id", "priority", "unreliable", "extended",
	}
	entryKeys   = []string{"type", "path", "member", "elements", "request", "error", "metadata", "extended"}
	commonKeys  = []string{"name", "type_name", "metadata", "extended"}
	allTypes    = sync.OnceValue(model.Types)
	elementKeys = sync.OnceValue(func() []string { return slices.Concat(commonKeys, namesOf(allTypes())) })
)

func (d *Decoder) decodeMessage(n *yaml.Node, m *model.Message) error {
	if n.Kind == yaml.SequenceNode && !isEntryOrElementList(n) {
		return d.errorf(n,
			`this is a list of messages; make each a document: put a line "---" before it, in place of its "- " and its indent`)
	} else if n.Kind == yaml.SequenceNode {
		return d.errorf(n, `a message is a mapping, not a list; more entries or elements go above its closing line "..."`)
	}
	f := fields{d: d}
	f.read(n, "a message", headerKeys)
	// A newer version may have keys that this one lacks, so its error comes first.
	if err := d.checkVersion(f.get("rrconv")); err != nil {
		return err
	}
	*m = model.Message{
		Sender: f.uuid("sender"), SenderName: f.name("sender_name"), SenderEndpoint: f.uint32("sender_endpoint"),
		Receiver: f.uuid("receiver"), ReceiverName: f.name("receiver_name"), ReceiverEndpoint: f.uint32("receiver_endpoint"),
		ID: f.uint16("id"), ResID: f.uint16("res_id"), Priority: f.uint16("priority"), Unreliable: f.flag("unreliable"),
		Metadata: f.text("metadata"), Extended: f.bytes("extended"),
	}
	items := f.list("entries")
	if f.err != nil {
		return f.err
	}
	d.timestamps.Check(m.Metadata, &d.notices)
	m.Entries = d.arena.Entries(len(items))
	for i, item := range items {
		if err := d.decodeEntry(item, &m.Entries[i]); err != nil {
			return codec.InEntry(err, i)
		}
	}
	return nil
}

// isEntryOrElementList reports whether a list is of entries or elements, by the keys of its first item.
func isEntryOrElementList(list *yaml.Node) bool {
	if len(list.Content) == 0 || list.Content[0].Kind != yaml.MappingNode {
		return true
	}
	for i, key := range list.Content[0].Content {
		if i%2 == 0 && !slices.Contains(headerKeys, key.Value) {
			return true
		}
	}
	return false
}

func (d *Decoder) checkVersion(n *yaml.Node) error {
	if n == nil {
		return nil
	}
	switch v, _ := strconv.ParseFloat(n.Value, 64); {
	case v == version:
		return nil
	case v > version:
		return d.errorf(n, "this is version %s of the YAML view, and this rrconv reads version %d; use a newer rrconv",
			humanize.QuoteName(n.Value), version)
	}
	return d.errorf(n, "rrconv gives the version of the YAML view, which is %d, not %s", version, describe(n))
}

func (d *Decoder) decodeEntry(n *yaml.Node, e *model.Entry) (err error) {
	f := fields{d: d}
	f.read(n, "an entry", entryKeys)
	if f.err == nil && f.get("type") == nil {
		return d.errorf(n, `an entry needs a type, such as "type: EventReq"`)
	}
	*e = model.Entry{
		Type: code(&f, "type", entryTypes()), Path: f.name("path"), Member: f.name("member"),
		Request: f.uint32("request"), Error: code(&f, "error", errorCodes()),
		Metadata: f.text("metadata"), Extended: f.bytes("extended"),
	}
	items := f.list("elements")
	if f.err != nil {
		return f.err
	}
	e.Elements, err = d.decodeElements(items, model.TypeVoid, 1)
	return err
}

func (d *Decoder) decodeElements(items []*yaml.Node, parent model.Type, depth int) ([]model.Element, error) {
	if len(items) > 0 && depth > d.limits.MaxDepth {
		return nil, d.limitError(items[0], model.LimitDepth, d.limits.MaxDepth)
	}
	elements := d.arena.Elements(len(items))
	for i, item := range items {
		e, f := &elements[i], fields{d: d}
		f.read(item, "an element", elementKeys())
		*e = model.Element{Name: f.name("name")}
		if f.get("name") == nil {
			if !hasIndexNames(parent) {
				f.fail(d.errorf(item, `an element needs a name, such as "name: speed"`))
				return nil, f.err
			}
			d.arena.SetIndexName(&e.Name, i)
		}
		if err := d.decodeElement(&f, item, e, depth); err != nil {
			return nil, codec.InElement(err, e.Name)
		}
	}
	return elements, nil
}

// decodeElement fills in all but the name.
func (d *Decoder) decodeElement(f *fields, n *yaml.Node, e *model.Element, depth int) (err error) {
	e.TypeName, e.Metadata, e.Extended = f.name("type_name"), f.text("metadata"), f.bytes("extended")
	e.Type = f.elementType(n)
	if f.err != nil {
		return f.err
	}
	key := e.Type.String()
	switch value := f.get(key); {
	case e.Type == model.TypeString:
		e.Data = f.text(key)
	case e.Type.IsNumeric():
		e.Data, err = d.decodeNumbers(value, e.Type)
	case e.Type.IsContainer():
		e.Children, err = d.decodeElements(f.list(key), e.Type, depth+1)
	case !yamldoc.IsNull(value):
		err = d.errorf(value, `void has no value: write "void: null", not %s`, describe(value))
	}
	f.fail(err)
	return f.err
}

// elementType returns the type whose keyword is among the keys of the element n.
func (f *fields) elementType(n *yaml.Node) model.Type {
	var found model.Type
	var typed bool
	for _, p := range f.pairs[:f.count] {
		if p.key < len(commonKeys) {
			continue
		}
		t := allTypes()[p.key-len(commonKeys)]
		if typed {
			f.fail(f.d.errorf(p.value, "an element has one type, and this has both %v and %v", found, t))
		}
		found, typed = t, true
	}
	if !typed {
		f.fail(f.d.errorf(n, `an element needs a type and a value, such as "double: 1.5"`))
	}
	return found
}
