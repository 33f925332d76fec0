package textenc

import "testing"

func TestTextStaysText(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"a b": "a b", "": `""`, `a"b`: `"a""b"`, "a;b": `"a;b"`, "=1": `"'=1"`, " \n@x": "\"' \n@x\"", "a=1": "a=1"} {
		if got, isEscaped := AppendCSVCell(nil, []byte(text)); string(got) != want || isEscaped != (len(want) > 1 && want[1] == '\'') {
			t.Errorf("%q gives %s and %v, want %s", text, got, isEscaped, want)
		}
	}
}
