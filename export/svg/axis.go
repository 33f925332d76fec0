package svg

import (
	"math"
	"strconv"
)

// axis is a range of values. Its sums are in halves, since a difference of doubles may be no double.
type axis struct{ low, high float64 }

// around returns an axis with a little room beyond some values.
func around(minimum, maximum float64) axis {
	margin := (maximum/2 - minimum/2) / 10
	// Values that can hardly be told apart are shown as one.
	if size := max(math.Abs(minimum), math.Abs(maximum)); margin <= size*1e-15 || margin < 1e-300 {
		margin = max(size/10, 1)
	}
	return axis{max(minimum-margin, -math.MaxFloat64), min(maximum+margin, math.MaxFloat64)}
}

// share returns how far along the axis a value is, from 0 to 1.
func (a axis) share(v float64) float64 { return (v/2 - a.low/2) / (a.high/2 - a.low/2) }

type tick struct {
	value float64
	label string
}

// ticks returns at most about so many round values on the axis.
func (a axis) ticks(maxCount int) (ticks []tick) {
	rough := (a.high/2 - a.low/2) / float64(maxCount) * 2
	exponent := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(exponent)
	switch ratio := rough / step; {
	case ratio > 5:
		step, exponent = 10*step, exponent+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	size := int(math.Floor(math.Log10(max(math.Abs(a.low), math.Abs(a.high)))))
	for n, first := 0.0, math.Ceil(a.low/step); n <= float64(maxCount) && (first+n)*step <= a.high; n++ {
		value := (first + n) * step
		label := strconv.FormatFloat(value, 'f', max(-exponent, 0), 64)
		if value == 0 {
			label = "0"
		} else if exponent > 5 || size < -4 {
			label = strconv.FormatFloat(value, 'e', max(size-exponent, 0), 64)
		}
		ticks = append(ticks, tick{value, label})
	}
	return ticks
}
