package testutil

import (
	"bytes"
	"testing"
)

// Benchmarks are comparable between runs only if their inputs are.
func TestWorkloadIsDeterministicAndValid(t *testing.T) {
	for _, kind := range Kinds {
		messages := Messages(kind, 2)
		if !bytes.Equal(Encode(t, "v2", messages...), Encode(t, "v2", Messages(kind, 2)...)) {
			t.Errorf("%s: two runs generate different logs", kind)
		}
		for i, m := range messages {
			if problems := m.Validate(); len(problems) > 0 {
				t.Errorf("%s: message %d is invalid: %v", kind, i+1, problems)
			}
		}
	}
}
