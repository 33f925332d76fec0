package humanize

import (
	"testing"
)

func TestMatchGlob(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		pattern, name string
		want          bool
	}{
		{"", "", true}, {"a", "ab", false}, {"arm[2]", "arm[2]", true}, {"arm[2]", "arm2", false},
		{"*", "", true}, {"a*", "a/b", true}, {"*b", "ab", true}, {"a*a", "a", false},
		{"a*b*c", "acbc", true}, {"a*b*c", "acb", false}, {"a**", "a", true}, {"A*", "ab", false},
	} {
		if got := MatchGlob(c.pattern, c.name); got != c.want {
			t.Errorf("Match(%q, %q) = %v", c.pattern, c.name, got)
		}
	}
}

func TestClosestMatch(t *testing.T) {
	t.Parallel()
	words := []string{"path", "double", "cdouble", "type_name"}
	for input, want := range map[string]string{
		"paht": "path", "DUBLE": "double", "cdoubles": "cdouble", "typename": "type_name", "colour": "", "": "",
	} {
		if got, found := ClosestMatch(input, words); got != want || found != (want != "") {
			t.Errorf("%q: got %q, %v; want %q", input, got, found, want)
		}
	}
}
