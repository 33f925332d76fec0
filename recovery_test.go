package rrconv_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// awkwardLog is a valid log whose values look like damage, or like messages.
type awkwardLog struct {
	sample
	embeds []bool // whether each message holds a whole log
}

// awkward makes a message for each two bytes of a recipe: a kind of value, and a size.
func (f form) awkward(t *testing.T, recipe []byte) awkwardLog {
	var log awkwardLog
	var messages []*model.Message
	inner := f.write(t, []*model.Message{model.NewMessage(1131, "inner", "a", model.Numbers("n", 1.5)), model.NewMessage(1131, "inner", "b")}).data
	for i := 0; i+1 < len(recipe) && i < 12; i += 2 {
		kind, size := int(recipe[i]), int(recipe[i+1])
		value := model.Element{Name: "value", Type: model.TypeUint8}
		switch kind % 6 {
		case 0:
			value.Type = []model.Type{model.TypeUint8, model.TypeUint16, model.TypeUint32, model.TypeInt64, model.TypeDouble, model.TypeBool}[kind/12%6]
			value.Data = make([]byte, 8*size)
		case 1:
			value.Data = bytes.Repeat(inner[:f.MagicOffset+max(len(f.Magic), 1)], size)
		case 2:
			value.Type = model.TypeUint32
			for n := range size {
				value.Data = binary.LittleEndian.AppendUint32(value.Data, uint32(n*(kind/12)))
			}
		case 3:
			value.Data = noise(uint64(kind), size)
		case 4:
			value.Data = bytes.Repeat(inner, 1+size%3)
		case 5:
			value.Type, value.Data = model.TypeString, slices.Concat(make([]byte, size), inner, make([]byte, size%5))
		}
		elements := []model.Element{model.Numbers("number", uint32(i)), value, model.Numbers("done", uint8(1))}
		messages = append(messages, model.NewMessage(1131, "outer", "sample", elements[:2+kind/6%2]...))
		log.embeds = append(log.embeds, kind%6 >= 4)
	}
	log.sample = f.write(t, messages)
	return log
}

// checkTail cuts a valid log and appends zeros. Every complete message must come out, and no other but a
// named suspect; those inside a cut one only on request.
func (f form) checkTail(t testutil.T, log awkwardLog, cut, zeros int) {
	t.Helper()
	data, complete := slices.Concat(log.data[:cut], make([]byte, zeros)), log.countCompleteBefore(cut)
	strict, recovered := readStrictly(f.Name, data), readRecovering(f.Name, data)
	isBetween := cut == log.bounds[complete]
	for _, got := range []reading{strict, recovered} {
		if len(got.messages) < complete {
			t.Fatalf("got %s, want %d whole messages", got, complete)
		}
		testutil.SameMessages(t, got.messages[:complete], log.messages[:complete])
	}
	d, isDamage := errors.AsType[*rrconv.DamageError](strict.err)
	// Zeros that end just where a frame does cannot be told from its values.
	filled := f.endsBetweenFrames(data)
	switch extra := len(strict.messages) - complete; {
	case recovered.err != nil || strict.err != nil && !isDamage:
		t.Fatalf("got %s, and when recovering %s", strict, recovered)
	case isBetween && zeros == 0 && (strict.err != nil || len(recovered.skipped) > 0):
		t.Fatalf("a sound log gave %s, and when recovering %s", strict, recovered)
	case extra > 1 || extra == 1 && (isBetween || !filled && (!isDamage || d.Suspect != int64(complete+1))):
		t.Fatalf("got %s, want %d messages and at most one named suspect", strict, complete)
	case !filled && !isDamage:
		t.Fatalf("got %s, want damage", strict)
	case !isBetween && log.embeds[complete]:
	case isDamage && !d.IsTail() && !filled, len(recovered.messages) != len(strict.messages):
		t.Fatalf("got %s, and when recovering %s; want a lost tail", strict, recovered)
	}
}

func TestALostTailNeverGivesOrCostsAMessage(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		random := rand.New(rand.NewPCG(1, 2))
		for seed := range 40 {
			recipe := noise(uint64(seed), 6)
			log := f.awkward(t, recipe)
			cuts := slices.Clone(log.bounds)
			for range 12 {
				cuts = append(cuts, random.IntN(len(log.data)))
			}
			for _, cut := range cuts {
				for _, zeros := range []int{0, 1 + random.IntN(40), 5000} {
					f.checkTail(caseOf(t, "recipe %d cut at %d of %d with %d zeros", recipe, cut, log.bounds, zeros), log, cut, zeros)
				}
			}
		}
	})
}

func FuzzRecovery(f *testing.F) {
	for seed := range 12 {
		f.Add(uint8(seed), noise(uint64(seed), 6), uint16(300*seed), uint16(seed%3*700), noise(1, seed))
	}
	forms := formsThat(func(rrconv.Format) bool { return true })
	f.Fuzz(func(t *testing.T, which uint8, recipe []byte, cut, zeros uint16, garbage []byte) {
		form := forms[int(which)%len(forms)]
		log := form.awkward(t, recipe)
		at := int(cut) % (len(log.data) + 1)
		form.checkTail(t, log, at, int(zeros))

		// Whatever is put in, what is read and what is skipped lie in order and apart.
		data := slices.Concat(log.data[:at], garbage, log.data[min(at+int(zeros)%64, len(log.data)):])
		got := readFrom(bytes.NewReader(data), rrconv.ReadOptions{Format: form.Name, Limits: testutil.FuzzLimits}, true)
		var end int64
		for _, d := range got.skipped {
			if d.Offset < end || d.Offset+d.Length > int64(len(data)) {
				t.Fatalf("got %s from %d bytes", got, len(data))
			}
			end = d.Offset + d.Length
		}
		if _, refused := errors.AsType[*model.DecodeError](got.err); refused {
			t.Fatalf("recovery gave up: %s", got)
		}
	})
}

func TestLargeFramesOfZerosAreValid(t *testing.T) {
	t.Parallel()
	depth := model.NewMessage(1131, "rig", "depth", model.Element{Name: "pixels", Type: model.TypeUint16, Data: make([]byte, 12<<20)})
	log := testutil.Encode(t, "tangence", depth, depth)
	testutil.SameMessages(t, testutil.Decode(t, "tangence", log), []*model.Message{depth, depth})
	got := readRecovering("tangence", log[:len(log)-1000])
	if len(got.messages) != 1 || len(got.skipped) != 1 || got.skipped[0].Kind != rrconv.DamageCut {
		t.Errorf("got %s", got)
	}
}

func TestAMessageOverALimitIsSkippedWithAllThatItHolds(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		small, inner := frames(2, 5), f.write(t, frames(9, 300)).data
		nested := model.Element{Name: "file", Type: model.TypeString, Data: inner}
		for range 20 {
			nested = model.Element{Name: "box", Type: model.TypeStruct, Children: []model.Element{nested}}
		}
		log := f.write(t, []*model.Message{small[0], model.NewMessage(1131, "a", "b", nested), small[1]})
		for _, limits := range []model.Limits{{MaxMessageSize: 2500}, {MaxDepth: 10}} {
			o := rrconv.ReadOptions{Format: f.Name, Limits: limits}
			if got := readFrom(bytes.NewReader(log.data), o, false); !strings.Contains(got.String(), "raises it") {
				t.Errorf("%v: got %s", limits, got)
			}
			testutil.SameMessages(caseOf(t, "%v", limits), readFrom(bytes.NewReader(log.data), o, true).messages, small)
		}
	})
}

func TestACutAfterAnEmbeddedLogIsALostTail(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		parcel := model.NewMessage(1131, "files", "upload", model.Array("file", f.write(t, frames(3, 30)).data), model.Array("more", noise(1, 900)))
		log := f.write(t, append(frames(1, 9), parcel))
		got := readRecovering(f.Name, log.data[:len(log.data)-400])
		if len(got.messages) != 1 || len(got.skipped) != 1 || got.skipped[0].Kind != rrconv.DamageCut {
			t.Errorf("got %s", got)
		}
	})
}

func TestPartOfALogInTheLastMessageIsNoReasonToDropIt(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		inner := f.write(t, frames(3, 300)).data
		chunk := model.NewMessage(1131, "files", "upload", model.Array("chunk", inner[:len(inner)-150]))
		got := readRecovering(f.Name, append(f.write(t, []*model.Message{chunk}).data, make([]byte, 4096)...))
		testutil.SameMessages(t, got.messages, []*model.Message{chunk})
	})
}
