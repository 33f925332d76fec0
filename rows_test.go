package rrconv_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestRowsMatchesPartsByTheDefinitionInTheLog(t *testing.T) {
	t.Parallel()
	const getServiceDescRet = 102
	definition := model.NewMessage(getServiceDescRet, "lab", "", model.String("servicedef",
		"service lab\nnamedarray Fix\nfield double east\nfield double north\nend\n"))
	sample := testutil.Event("a", 0, model.NamedArray("fix", "lab.Fix", 1.0, 2))
	type fix struct{ North, East float64 }
	for _, messages := range [][]*model.Message{{definition, sample}, {sample, definition}} {
		reader, err := rrconv.NewReader(bytes.NewReader(testutil.Encode(t, "v4", messages...)), rrconv.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		var actual []fix
		for row, err := range rrconv.Rows[struct{ Fix fix }](reader, "lab/a") {
			if err != nil {
				t.Fatal(err)
			}
			actual = append(actual, row.Value.Fix)
		}
		if expected := []fix{{North: 2, East: 1}}; !slices.Equal(actual, expected) {
			t.Errorf("got %+v, expected %+v", actual, expected)
		}
	}
}
