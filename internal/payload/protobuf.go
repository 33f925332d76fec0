package payload

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// fieldRun is values of one field that follow one another in a payload, with their tags.
type fieldRun struct {
	// field is an index, which is past the message's fields for an unknown one.
	field, count int32
	data         []byte
}

func (m *protoMessage) decode(d *Decoder, data []byte) ([]model.Element, error) {
	base := len(d.runs)
	if err := m.scan(d, data); err != nil {
		return nil, err
	}
	runs := d.runs[base:]
	fields, err := d.enter(m.countFields(runs))
	if err != nil {
		return nil, err
	}
	always := m.implicitFields
	for i := range fields {
		var index int32
		index, always = nextField(runs, always)
		fieldRuns := runs[:countRuns(runs, index)]
		runs = runs[len(fieldRuns):]
		if int(index) == len(m.fields) {
			fields[i].Name, d.HadUnknown = UnknownName, true
			setArray(&fields[i], model.TypeUint8, d.join(fieldRuns))
			continue
		}
		f := &m.fields[index]
		fields[i].Name = f.name
		if err := f.decode(d, fieldRuns, &fields[i]); err != nil {
			return nil, codec.InElement(err, f.name)
		}
	}
	d.runs = d.runs[:base]
	d.leave()
	return fields, nil
}

// nextField returns the first field that has a run or is in always, and the rest of always.
func nextField(runs []fieldRun, always []int32) (int32, []int32) {
	if len(always) > 0 && (len(runs) == 0 || always[0] <= runs[0].field) {
		return always[0], always[1:]
	}
	return runs[0].field, always
}

func countRuns(runs []fieldRun, field int32) (n int) {
	for n < len(runs) && runs[n].field == field {
		n++
	}
	return n
}

func (m *protoMessage) countFields(runs []fieldRun) (n int) {
	for always := m.implicitFields; len(runs)+len(always) > 0; n++ {
		var index int32
		index, always = nextField(runs, always)
		runs = runs[countRuns(runs, index):]
	}
	return n
}

// scan pushes the runs of a payload, in the order of the fields.
func (m *protoMessage) scan(d *Decoder, data []byte) error {
	base, last, sorted, oneofs := len(d.runs), int32(-1), true, 0
	for len(data) > 0 {
		n, _, size := protowire.ConsumeField(data)
		if size < 0 {
			return decodeErrorf("it is cut short, or is not protobuf")
		}
		index := m.indexOf(n, last)
		if index == last {
			run := &d.runs[len(d.runs)-1]
			run.data, run.count = run.data[:len(run.data)+size], run.count+1
		} else {
			d.runs = append(d.runs, fieldRun{index, 1, data[:size]})
			if int(index) < len(m.fields) && m.fields[index].oneof != 0 {
				oneofs++
			}
		}
		if len(d.runs) > d.Limits.MaxElements {
			return d.chargeElements(len(d.runs))
		}
		data, last, sorted = data[size:], index, sorted && index >= last
	}
	if oneofs > 1 {
		if err := m.checkOneofs(d, d.runs[base:]); err != nil {
			return err
		}
	}
	if !sorted {
		slices.SortStableFunc(d.runs[base:], func(a, b fieldRun) int { return cmp.Compare(a.field, b.field) })
	}
	return nil
}

func (m *protoMessage) indexOf(n protowire.Number, last int32) int32 {
	if next := int(last) + 1; next < len(m.fields) && m.fields[next].number == n {
		return last + 1
	}
	if index, known := m.byNumber[n]; known {
		return index
	}
	return int32(len(m.fields))
}

// checkOneofs refuses two fields of one oneof. No writer of this schema sends both, and keeping the last would lose the other.
func (m *protoMessage) checkOneofs(d *Decoder, runs []fieldRun) error {
	if d.chosen == nil {
		d.chosen = map[int32]int32{}
	}
	clear(d.chosen)
	for _, run := range runs {
		if int(run.field) == len(m.fields) || m.fields[run.field].oneof == 0 {
			continue
		}
		oneof := m.fields[run.field].oneof
		if other, taken := d.chosen[oneof]; taken && other != run.field {
			return decodeErrorf("two fields of a oneof are set")
		}
		d.chosen[oneof] = run.field
	}
	return nil
}

func (d *Decoder) join(runs []fieldRun) []byte {
	joined := d.scratch[:0]
	for _, run := range runs {
		joined = append(joined, run.data...)
	}
	d.scratch = joined
	return d.arena.Copy(joined)
}

// forEachValue calls visit with the wire type and the bytes, without a length prefix, of each value in runs.
func forEachValue(runs []fieldRun, visit func(wire protowire.Type, value []byte) error) error {
	for _, run := range runs {
		for data := run.data; len(data) > 0; {
			n, wire, size := protowire.ConsumeTag(data)
			var value []byte
			data = data[size:]
			switch wire {
			case protowire.BytesType:
				value, size = protowire.ConsumeBytes(data)
			case protowire.StartGroupType:
				value, size = protowire.ConsumeGroup(n, data)
			default:
				size = protowire.ConsumeFieldValue(n, wire, data)
				value = data[:size]
			}
			if err := visit(wire, value); err != nil {
				return err
			}
			data = data[size:]
		}
	}
	return nil
}

func wireTypeError() error { return decodeErrorf("it is encoded as another type") }

func (f *protoField) isNumber() bool { return f.message == nil && f.wire != protowire.BytesType }

func (f *protoField) accepts(wire protowire.Type) bool {
	return wire == f.wire || f.message != nil && (wire == protowire.BytesType || wire == protowire.StartGroupType)
}

func (f *protoField) decode(d *Decoder, runs []fieldRun, e *model.Element) error {
	switch {
	case f.isNumber():
		return f.decodeNumbers(d, runs, e)
	case f.repeated:
		return f.decodeList(d, runs, e)
	}
	// The last of several strings wins, and several messages are merged.
	var merged []byte
	isMerged := f.message != nil && (len(runs) > 1 || len(runs) == 1 && runs[0].count > 1)
	err := forEachValue(runs, func(wire protowire.Type, value []byte) error {
		if !f.accepts(wire) {
			return wireTypeError()
		}
		if isMerged {
			value = append(merged, value...)
		}
		merged = value
		return nil
	})
	if err != nil {
		return err
	}
	return f.decodeOne(d, merged, e)
}

func (f *protoField) decodeOne(d *Decoder, value []byte, e *model.Element) error {
	switch f.kind {
	case model.TypeString:
		setValue(e, f.kind, value)
	case model.TypeUint8:
		setArray(e, f.kind, value)
	default:
		fields, err := f.message.decode(d, value)
		setContainer(e, model.TypeStruct, f.message.name, fields)
		return err
	}
	return nil
}

func (f *protoField) decodeNumbers(d *Decoder, runs []fieldRun, e *model.Element) error {
	size := f.kind.Size()
	all := d.scratch[:0]
	var direct []byte // fixed-size values that came in one piece
	isOnePiece := f.wire != protowire.VarintType && len(runs) == 1 && runs[0].count == 1
	err := forEachValue(runs, func(wire protowire.Type, value []byte) (err error) {
		isPacked := f.repeated && wire == protowire.BytesType
		switch {
		case wire != f.wire && !isPacked || f.wire != protowire.VarintType && len(value)%size != 0:
			return wireTypeError()
		case isOnePiece:
			direct = value
		case f.wire != protowire.VarintType:
			all = append(all, value...)
		default:
			all, err = f.appendVarints(all, value, d.Limits.MaxMessageSize)
		}
		return err
	})
	if len(runs) == 0 && !f.repeated {
		all = numeric.AppendUint(all, 0, size)
	}
	d.scratch = all
	switch {
	case err != nil:
		return err
	case !isOnePiece:
		direct = d.arena.Copy(all)
	}
	if f.repeated {
		setArray(e, f.kind, direct)
	} else {
		setValue(e, f.kind, direct[len(direct)-size:])
	}
	return nil
}

func (f *protoField) appendVarints(dst, data []byte, maxSize int) ([]byte, error) {
	for len(data) > 0 {
		v, size := protowire.ConsumeVarint(data)
		fits := size > 0
		switch f.kind {
		case model.TypeBool:
			fits = fits && v <= 1
		case model.TypeUint32, model.TypeInt32:
			fits = fits && (v <= math.MaxUint32 || f.kind == model.TypeInt32 && !f.zigzag && int64(v) == int64(int32(v)))
		}
		if !fits {
			return dst, decodeErrorf("a number does not fit %v", f.kind)
		}
		if f.zigzag {
			v = uint64(protowire.DecodeZigZag(v))
		}
		if len(dst) >= maxSize {
			return dst, codec.LimitErrorAt(0, model.LimitMessageSize, maxSize)
		}
		dst, data = numeric.AppendUint(dst, v, f.kind.Size()), data[size:]
	}
	return dst, nil
}

func (f *protoField) decodeList(d *Decoder, runs []fieldRun, e *model.Element) error {
	count := 0
	for _, run := range runs {
		count += int(run.count)
	}
	items, err := d.enter(count)
	if err != nil {
		return err
	}
	i := 0
	err = forEachValue(runs, func(wire protowire.Type, value []byte) error {
		if !f.accepts(wire) {
			return wireTypeError()
		}
		item := &items[i]
		d.arena.SetIndexName(&item.Name, i)
		i++
		if err := f.decodeOne(d, value, item); err != nil {
			return codec.InElement(err, item.Name)
		}
		return nil
	})
	if err != nil {
		return err
	}
	d.leave()
	setContainer(e, model.TypeList, "", items)
	if f.message != nil && f.message.isMap {
		return d.makeMap(e, f.message.fields[0].kind)
	}
	return nil
}

// makeMap turns a list of keys and values into a map, in the order of the keys' text. Of equal keys the last counts.
func (d *Decoder) makeMap(e *model.Element, keyType model.Type) error {
	for i := range e.Children {
		pair := e.Children[i].Children
		if len(pair) != 2 {
			return decodeErrorf("an entry of a map has more than a key and a value")
		}
		key := pair[0].Data
		switch keyType {
		case model.TypeBool:
			key = strconv.AppendBool(d.scratch[:0], key[0] == 1)
		case model.TypeInt32, model.TypeInt64:
			key = strconv.AppendInt(d.scratch[:0], numeric.Int(key), 10)
		case model.TypeUint32, model.TypeUint64:
			key = strconv.AppendUint(d.scratch[:0], numeric.Uint(key), 10)
		}
		if keyType != model.TypeString {
			d.scratch = key
		}
		e.Children[i] = pair[1]
		d.arena.SetName(&e.Children[i].Name, key)
	}
	slices.Reverse(e.Children)
	slices.SortStableFunc(e.Children, func(a, b model.Element) int { return cmp.Compare(a.Name, b.Name) })
	e.Children = slices.CompactFunc(e.Children, func(a, b model.Element) bool { return a.Name == b.Name })
	e.Type = model.TypeStringMap
	if keyType == model.TypeInt32 {
		e.Type = model.TypeInt32Map
	}
	return nil
}
