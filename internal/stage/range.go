package stage

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// MessageRange is the numbers of some messages, with both of its ends.
type MessageRange struct{ First, Last int64 }

// ParseMessageRange reads "41", "100-200", or "100-" for all from there on.
func ParseMessageRange(text string) (MessageRange, error) {
	first, last, isRange := strings.Cut(text, "-")
	number := func(text string) int64 {
		n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
		if err != nil {
			return 0
		}
		return n
	}
	r := MessageRange{number(first), number(last)}
	if !isRange {
		r.Last = r.First
	} else if strings.TrimSpace(last) == "" {
		r.Last = math.MaxInt64
	}
	if r.First < 1 || r.Last < r.First {
		return r, errors.New("give a message's number, counted from 1, or a range such as 100-200")
	}
	return r, nil
}

func (r MessageRange) String() string {
	switch r.Last {
	case r.First:
		return strconv.FormatInt(r.First, 10)
	case math.MaxInt64:
		return fmt.Sprintf("%d-", r.First)
	}
	return fmt.Sprintf("%d-%d", r.First, r.Last)
}
