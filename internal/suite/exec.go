package suite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

// Exec plans to give each encoding of each vector to another implementation, once for each format.
func Exec(vectors []Vector, command *Command) Plan {
	targets := TwoWay(rrconv.Formats())
	var plan Plan
	for i := range vectors {
		v := &vectors[i]
		visible := StripCarried(v.Messages)
		for _, to := range targets {
			fitsNatively := sync.OnceValue(func() bool { return IsRepresentable(visible, to.Name) })
			for _, e := range v.Encodings {
				t := execCase{vector: v, visible: visible, input: e, to: to, command: command, fitsNatively: fitsNatively}
				c := newCase(v.Name, e.Label(), []string{e.Format, to.Name}, "")
				c.Invalid = v.Kind == Invalid || slices.Contains(v.RefusedBy, to.Name)
				c.check, c.size = t.check, int64(len(e.Data))
				plan = append(plan, []*Case{c})
			}
		}
	}
	return plan
}

// execCase is one conversion that another implementation must perform.
type execCase struct {
	vector *Vector
	// visible is the vector's meaning without rrconv's metadata lines.
	visible []*model.Message
	input   Encoding
	to      rrconv.Format
	command *Command
	// fitsNatively reports whether the target holds visible without carried data.
	fitsNatively func() bool
}

// linesError is a difference only in rrconv's metadata lines.
type linesError struct{ error }

func (t execCase) check(ctx context.Context, c *Case) error {
	inputIsPlain := !t.input.Carried || IsNative(t.visible, t.input.Format)
	c.Carried = !inputIsPlain || !c.Invalid && !t.keepsFormat() && !t.fitsNatively()
	output, err := t.command.convert(ctx, t.input.Format, t.to.Name, t.input.Data)
	switch refused := errors.Is(err, errRefused); {
	case refused && c.Invalid:
		return nil
	case refused || isSkip(err):
		return err
	case err == nil && c.Invalid:
		return notRefusedError(t.vector)
	}
	var got []*model.Message
	if err == nil {
		got, err = t.decode(output)
	}
	if err != nil {
		c.Carried = false // no carried data explains a crash, or output in another format
		return err
	}
	difference := compareLogs(t.vector.Messages, got)
	if difference == nil || c.Carried || t.keepsFormat() {
		return difference
	}
	if err := compareLogs(t.visible, StripCarried(got)); err != nil {
		return err
	}
	return linesError{difference}
}

// keepsFormat reports whether the output needs no carried data because the input, in the same format, has none.
func (t execCase) keepsFormat() bool { return t.input.Format == t.to.Name && !t.input.Carried }

func (t execCase) decode(output []byte) ([]*model.Message, error) {
	if len(output) == 0 {
		return nil, errors.New("exit code 0, but no output")
	}
	got, err := decodeOnly(output, t.to)
	if err != nil {
		return nil, fmt.Errorf("the output is not %s: %w", t.to.Name, err)
	}
	return got, nil
}
