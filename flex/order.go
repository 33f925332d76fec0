package flex

import (
	"fmt"
	"strings"
)

// Order is the memory layout of a tensor. A roboflex message does not record it.
type Order string

// The orders.
const (
	// RowMajor is numpy's and xtensor's order, in which the last index varies fastest.
	RowMajor Order = "row"
	// ColumnMajor is Eigen's order, in which the first index varies fastest.
	ColumnMajor Order = "column"
)

// TensorOrders maps each message class, such as "core/EigenMessage", to its order. The class "" is the default for
// classes that have no entry and whose order rrconv does not know.
type TensorOrders map[string]Order

// ParseTensorOrders parses settings of the form "[MODULE/NAME=]row|column". A later setting overrides an earlier one
// for the same class.
func ParseTensorOrders(settings ...string) (TensorOrders, error) {
	orders := TensorOrders{}
	for _, setting := range settings {
		equals := strings.LastIndexByte(setting, '=')
		class, order := setting[:max(equals, 0)], Order(strings.ToLower(setting[equals+1:]))
		if order != RowMajor && order != ColumnMajor || equals >= 0 && !strings.Contains(class, "/") {
			return nil, fmt.Errorf(
				"%q is not a tensor order: give row or column, alone or after a class, as in core/EigenMessage=row", setting)
		}
		orders[class] = order
	}
	return orders, nil
}

// knownOrder returns the order that a class of roboflex or of its device packages has, or "".
func knownOrder(class []byte) Order {
	switch string(class) {
	case "core/EigenMessage", "dvs/DVSEigenData", "audio_alsa/AudioData":
		return ColumnMajor
	case "core/TensorMessage", "dvs/DVSEigenImage", "realsense/RealsenseFrameset", "webcam_uvc/WebcamDataRGB":
		return RowMajor
	}
	return ""
}

// orderChooser decides on the order of one message's tensors.
type orderChooser struct {
	options Options
	class   []byte
}

// isColumnMajor uses, in order of precedence, the options, the recorded order if it is not "", and the known order of the class.
func (c *orderChooser) isColumnMajor(mt *meta, recorded Order) bool {
	c.class = append(append(append(c.class[:0], mt.module...), '/'), mt.name...)
	given, known := c.options.TensorOrders[string(c.class)], knownOrder(c.class)
	switch rest := c.options.TensorOrders[""]; {
	case given != "":
		return given == ColumnMajor
	case c.options.ColumnMajor:
		return true
	case known == "" && rest != "":
		return rest == ColumnMajor
	case recorded != "":
		return recorded == ColumnMajor
	}
	return known == ColumnMajor
}

// recordedOrder returns the order of a message that rrconv has converted before. Only column-major is marked, because
// the first release assumed row-major for every class and marked nothing.
func recordedOrder(converted, marked bool) Order {
	switch {
	case marked:
		return ColumnMajor
	case converted:
		return RowMajor
	}
	return ""
}
