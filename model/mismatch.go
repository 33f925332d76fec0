package model

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// mismatch describes why an element and a Go value are incompatible. It is completed as it propagates to the caller.
type mismatch struct {
	reason       string
	types        string // the element type and the Go type, at the innermost level that has both
	reversedPath []string
}

func mismatchf(format string, args ...any) *mismatch {
	return &mismatch{reason: fmt.Sprintf(format, args...)}
}

func depthMismatch() *mismatch {
	return mismatchf("it is nested over %d deep, or is cyclic", maxRecursionDepth)
}

// withTypes sets m.types unless it is already set. format has one verb for each type.
func (m *mismatch) withTypes(format string, e *Element, t reflect.Type) *mismatch {
	if m != nil && m.types == "" {
		m.types = fmt.Sprintf(format, typeText(e), t)
	}
	return m
}

// inElement prepends an element name to the path.
func (m *mismatch) inElement(name string) *mismatch {
	if m != nil {
		m.reversedPath = append(m.reversedPath, humanize.QuoteName(name))
	}
	return m
}

func (m *mismatch) asError() error {
	if m == nil {
		return nil
	}
	slices.Reverse(m.reversedPath)
	text := strings.TrimSuffix(m.types+": "+m.reason, ": ")
	return errors.New(formatLocatedError(0, "", strings.Join(m.reversedPath, "/"), errors.New(text)))
}

// listNames returns the names of the first few elements.
func listNames(elements []Element) string {
	const maxNameCount = 12
	var names []string
	for i := range elements[:min(len(elements), maxNameCount)] {
		names = append(names, humanize.QuoteName(elements[i].Name))
	}
	if len(elements) > maxNameCount {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

func typeText(e *Element) string {
	switch {
	case e.Type.IsNumeric() && e.Len() != 1:
		return fmt.Sprintf("%v[%d]", e.Type, e.Len())
	case e.TypeName != "":
		return e.Type.String() + " " + humanize.QuoteName(e.TypeName)
	}
	return e.Type.String()
}
