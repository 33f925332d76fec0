package stage

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// ClockField is a field that holds a time.
type ClockField struct {
	Name    fields.Name
	indexes []int
	unit    time.Duration // 0 unless it is given
}

var clockUnits = map[string]time.Duration{"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "µs": time.Microsecond, "ns": time.Nanosecond}

// ParseClock reads a field's name, which a unit may follow, as in "ticks@us".
func ParseClock(text string) (c ClockField) {
	if at := strings.LastIndexByte(text, '@'); at >= 0 && clockUnits[text[at+1:]] != 0 {
		text, c.unit = text[:at], clockUnits[text[at+1:]]
	}
	c.Name, c.indexes = fields.NewName(text, 0).WithoutIndexes()
	return c
}

// InMetadata returns an MCAP message's own time, if that is the clock.
func (c ClockField) InMetadata(m *model.Message) (time.Time, bool) {
	if c.Name.Text != metaline.PublishTime {
		return time.Time{}, false
	}
	text, _ := metaline.Value(m.Metadata, metaline.PublishTime)
	return fromText(text)
}

func fromText(text []byte) (time.Time, bool) {
	seconds, fraction, ok := metaline.ParseTimestamp(text)
	t, isSet := instant(seconds, metaline.Nanoseconds(fraction))
	return t, ok && isSet
}

// instant reports false for zero, and for a time that no timestamp can spell.
func instant(seconds, nanoseconds int64) (time.Time, bool) {
	t := time.Unix(seconds, nanoseconds).UTC()
	return t, (seconds != 0 || nanoseconds != 0) && seconds >= metaline.FirstSecond && seconds < metaline.EndSecond && t.Unix() < metaline.EndSecond
}

// Read returns the time that the clock's value stands for, if any. It fails for a value that cannot be one.
func (c ClockField) Read(v *fields.Value) (t time.Time, isSet bool, err error) {
	i := 0
	if len(c.indexes) == 1 {
		i = c.indexes[0]
	}
	e := v.Element
	if i < len(v.Items) {
		e = v.Items[i]
	}
	isStructure := e != nil && e.Type != model.TypeNamedArray
	switch {
	case v.Len > 1 && len(c.indexes) != 1 && (!isStructure || e != v.Element):
		return t, false, fields.NameErrorf("the clock %s has several values: choose one by its index, as in %s",
			humanize.Quote(c.Name.Text), humanize.Escape(c.Name.Text+"[0]"))
	case isStructure:
		return c.inStructure(e)
	case e != nil && strings.HasSuffix(e.TypeName, ".TimeSpec3"):
		c.unit = time.Microsecond
	}
	if !v.Valid || !v.Has(i) {
		return t, false, nil
	}
	switch data := v.Value(v.Kind, i); {
	case v.Kind.IsFloat():
		t, isSet = c.fromFloat(numeric.AsFloat(v.Kind, data))
	case v.Kind.IsSigned() || v.Kind.IsInteger() && numeric.Uint(data) <= math.MaxInt64:
		if v.Kind.IsSigned() {
			return c.fromInteger(numeric.Int(data))
		}
		return c.fromInteger(int64(numeric.Uint(data)))
	case v.Kind == numeric.String && len(data) == 0:
	case v.Kind == numeric.String:
		if _, _, ok := metaline.ParseTimestamp(data); !ok {
			return t, false, c.refuse("is the text " + humanize.Quote(string(data)))
		}
		t, isSet = fromText(data)
	default:
		err = c.refuse("is " + numeric.Format(v.Kind, data))
	}
	return t, isSet, err
}

func (c ClockField) refuse(why string) error {
	return fields.NameErrorf("the clock %s %s, and so is no time", humanize.Quote(c.Name.Text), why)
}

// inStructure reads the stamps of Robot Raconteur, EPICS, ROS and protobuf.
func (c ClockField) inStructure(e *model.Element) (t time.Time, isSet bool, err error) {
	if len(e.Children) == 1 && e.Children[0].Name == "microseconds" { // a TimeSpec3 that was exported to MCAP
		microseconds, err := model.Value[int64](&e.Children[0])
		if err == nil {
			c.unit = time.Microsecond
			return c.fromInteger(microseconds)
		}
	}
	var seconds, nanoseconds int64
	hasSeconds, isEPICS := false, false
	for i := 0; i < len(e.Children) && err == nil; i++ {
		switch child := &e.Children[i]; child.Name {
		case "seconds", "sec", "secs", "secondsPastEpoch":
			seconds, err = model.Value[int64](child)
			hasSeconds, isEPICS = true, child.Name == "secondsPastEpoch"
		case "nanoseconds", "nanoSeconds", "nanosec", "nsec", "nsecs", "nanos":
			nanoseconds, err = model.Value[int64](child)
		}
	}
	if err != nil || !hasSeconds && len(e.Children) > 0 && nanoseconds == 0 {
		return t, false, c.refuse("is a structure without whole seconds")
	}
	t, isSet = instant(seconds, nanoseconds)
	return t, isSet && (!isEPICS || !metaline.IsUnsetInEPICS(seconds, int(nanoseconds))), nil
}

// fromFloat goes by the digits that are printed, so that a tenth of a second is exactly that.
func (c ClockField) fromFloat(f float64) (time.Time, bool) {
	if c.unit != 0 {
		f /= float64(time.Second / c.unit)
	}
	if !(math.Abs(f) < metaline.EndSecond) {
		return time.Time{}, false
	}
	var buffer [32]byte
	integerPart, digits, _ := strings.Cut(string(strconv.AppendFloat(buffer[:0], math.Abs(f), 'f', -1, 64)), ".")
	seconds, _ := strconv.ParseInt(integerPart, 10, 64) // it is in range
	nanoseconds := metaline.Nanoseconds([]byte(digits))
	if f < 0 {
		return instant(-seconds, -nanoseconds)
	}
	return instant(seconds, nanoseconds)
}

// fromInteger guesses the unit if none is given: only one puts a number between 2001 and 2100.
func (c ClockField) fromInteger(n int64) (t time.Time, isSet bool, err error) {
	const from2001, until2101 = 978307200, 4133980800
	if n == 0 {
		return t, false, nil
	}
	for unit := time.Second; unit > 0; unit /= 1000 {
		perSecond := int64(time.Second / unit)
		if seconds := n / perSecond; unit == c.unit || c.unit == 0 && seconds >= from2001 && seconds < until2101 {
			t, isSet = instant(seconds, n%perSecond*int64(unit))
			return t, isSet, nil
		}
	}
	return t, false, fields.NameErrorf("the clock %s is %d, which in no unit is a time between 2001 and 2100: name the unit, as in %s",
		humanize.Quote(c.Name.Text), n, humanize.Escape(c.Name.Text+"@us"))
}
