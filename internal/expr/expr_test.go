package expr

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/model"
)

var row = model.NewMessage(model.WirePacket, "rig", "state",
	model.Numbers[uint64]("big", math.MaxUint64), model.Numbers[int64]("odd", 1<<53+1), model.Numbers[int64]("least", math.MinInt64),
	model.Numbers[float32]("amps", 0.49), model.Numbers("nan", math.NaN()), model.Numbers("on", true), model.Void("void"),
	model.Numbers("v", 3.0, -4.0), model.Numbers[float64]("empty"), model.String("note", `it's "é"`), model.String("message", "own"),
	model.Numbers("a b", 1.0), model.Numbers("x:y", 2.0), model.Numbers("a.b", 3.0), model.Numbers("order", 4.0), model.Numbers("z", complex(3, 4)),
	model.Matrix("m", []int32{1, 2, 3}, []int32{4, 5, 6}),
	model.NamedArray("pose", "com.robotraconteur.geometry.Pose", 1.0, 0, 0, 0, 2, 3, 6),
	model.Struct("vector", "", model.Numbers("x", 3.0), model.Numbers[int32]("y", 4)),
	model.PodArray("motor", "", model.Pod(model.Numbers[uint8]("flags", 7, 8))),
	model.List("items", model.Struct("0", "", model.Numbers("x", 1.0)), model.Struct("1", ""), model.Struct("2", "", model.Numbers("x", 5.0))),
	model.List("names", model.String("0", "left"), model.String("1", "right")),
	model.Numbers("twice", 1.0), model.Numbers("twice", 2.0),
)

func test(t *testing.T, text string) (isTrue, isTested bool, misuse string) {
	t.Helper()
	e, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	tester, r := e.NewTester(), &format.Record{Message: row, At: format.Position{Message: 7}, Log: new(format.LogState)}
	for i, name := range e.Names {
		tester.Values[i], _ = fields.NewFinder(name).Find(r, &row.Entries[0], 0)
	}
	isTrue, isTested = tester.Test()
	return isTrue, isTested, tester.Misuse
}

func TestConditionsAndTheirOpposites(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"1 + 2 * 3 == 7", "(1 + 2) * 3 == 9", "7 / 2 == 3.5", "7 % 4 == 3", "-7 % 4 == -3", "1e3 == 1000", "1.5e-1 < .2", "0x10 == 16", "2 - 3 - 4 == -5",
		"big == 18446744073709551615", "big > 18446744073709551614", "big - 1 != big", "big > -1", "big + 1 >= 1.8e19", "big < 18446744073709551616",
		"odd != 9007199254740992", "odd > 9007199254740992.0", "odd - 9007199254740992 == 1", "least == -9223372036854775808", "abs(least) > 0",
		"min(2, nan, 0.2) == 0.2", "max(nan, 2, 1) == 2", "min(1, nan) == 1", "min(nan, nan) != min(nan, nan)",
		"amps == 0.49", "nan != nan", "!(nan < 1) && not nan >= 1", "on", "on == true", "!false", "1 < 2 < 3", "0 or 1 and 1", "1 || 0 && 0",
		"v[0] == 3", "v[-1] == -4", "min(v) == -4", "max(v) == 3", "max(abs(v)) == 4", "len(v) == 2", "norm(v) == 5", "norm(v - v * 2) == 5",
		"len(empty) == 0", "max(1, v, 2) == 3", "m[1][0] == 4", "m[1] == 2", "m.shape[1] == 3", "z.imag == 4", "abs(z) == 5",
		`note == 'it\'s "é"'`, `note == "it's \"é\""`, "len(note) == 8", "note > 'a'", "message == 7", "message~2 == 'own'", "twice~2 == 2",
		"`a b` == 1", "`x:y` == 2", "x:y == 2", "a.b == 3", "order == 4", "`v[1]` == -4", "rig/state:order / 2 == 2", "/rig/state:`a b` == 1",
		"`rig/state:a b` == 1", "pose.position.z == 6", "norm(pose.position) == 7", "norm(vector) == 5", "motor.flags[1] == 8",
		"items.x[2] == 5", "max(items.x) == 5", "len(items) == 3", "names[1] == 'right'", "len(names) == 2",
	} {
		isTrue, _, misuse := test(t, text)
		isFalse, isTested, _ := test(t, "not ("+text+")")
		if !isTrue || isFalse || !isTested {
			t.Errorf("%s is %v, and its opposite %v. %s", text, isTrue, isFalse, misuse)
		}
	}
}

func TestARowThatLacksAValueDoesNotMatch(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"absent > 0 || true": "", "!(absent > 0)": "", "void != 1": "", "v[2] != 1": "", "max(empty) != 1": "", "items.x[1] != 1": "", "rig/other:on": "",
		"v > 1": "several values", "note > 1": "another kind", "note + 1": "is text", "m[0][0][0]": "axes",
	} {
		if isTrue, isTested, misuse := test(t, text); isTrue || isTested || !strings.Contains(misuse, want) || want == "" && misuse != "" {
			t.Errorf("%s: %v, %v, %q", text, isTrue, isTested, misuse)
		}
	}
}

func TestSyntaxErrorHasOffset(t *testing.T) {
	t.Parallel()
	for _, marked := range []string{
		"^", "a >^", "a ^= 1", "a > ^> 1", "(a > 1^", "a ^b", "^exec('x')", "a == ^'open", "^1x > 2", "a[0]^.b", "abs(a^, b)", "a && ^and", "a ^& b",
		strings.Repeat("(", 201) + "^" + strings.Repeat("(", 9000),
	} {
		before, after, _ := strings.Cut(marked, "^")
		_, err := Parse(before + after)
		if wrong, ok := errors.AsType[*SyntaxError](err); !ok || wrong.At != len(before) {
			t.Errorf("%.30s: %v", marked, err)
		}
	}
}

func FuzzExpression(f *testing.F) {
	f.Add("max(abs(v - m[0][1])) > 1e3 && `a b` != 'x' or not items.x[-1] % 0")
	f.Fuzz(func(t *testing.T, text string) {
		_, err := Parse(text)
		if wrong, ok := errors.AsType[*SyntaxError](err); ok {
			_ = wrong.Error() + wrong.FormatCaret()[1]
		} else if isTrue, isTested, _ := test(t, text); isTrue && !isTested {
			t.Error("a row that cannot be tested matches")
		}
	})
}
