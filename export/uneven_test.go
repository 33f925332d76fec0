package export_test

import (
	"fmt"
	"math"

	"github.com/rrconv/rrconv/model"
)

func event(member string, elements ...model.Element) *model.Message {
	return model.NewMessage(model.EventReq, "lab", member, elements...)
}

const pose = "com.robotraconteur.geometry.Pose"

// uneven returns messages whose fields come, go, and change their types, lengths and shapes.
func uneven() []*model.Message {
	track := func(id int32, more ...model.Element) model.Element {
		return model.Struct("", "", append(more, model.Numbers("id", id))...)
	}
	messages := []*model.Message{
		event("a", model.Numbers[int8]("widens", -1), model.Numbers[int64]("splits", 1<<53+1), model.Numbers("length", 1.5),
			model.Void("maybe"), model.MultiDim("grid", []uint32{2, 3}, []int16{11, 21, 12, 22, 13, 23}), model.NamedArray[float64]("pose", pose, 1, 2, 3, 4, 5, 6, 7),
			model.List("tracks", track(1), model.Void(""), track(3, model.String("label", "=1+1"))),
			model.Numbers[uint64]("time", math.MaxUint64), model.Numbers("z", complex(1, -2))),
		event("a", model.Numbers[uint8]("widens", 200), model.Numbers("splits", 0.5), model.Numbers("length", 2.5, math.NaN(), math.Inf(-1)),
			model.Struct("maybe", "", model.Numbers("x", true)), model.MultiDim("grid", []uint32{3, 1}, []int16{7, 8, 9}),
			model.NamedArray[float64]("pose", pose, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14), model.List("tracks")),
		event("a", model.String("splits", "a \"b\",\n\xff"), model.Numbers[float64]("length"), model.Numbers[float32]("late", 0.1),
			model.List("nested", model.List("", model.Numbers[int32]("", 1)), model.Numbers[int32]("", 2, 3)),
			model.List("mixed", model.Numbers[uint8]("", 1), model.String("", "two"), model.Numbers[int16]("", -3))),
		event("../CON", model.NamedArray[float64]("short", pose, 1, 2, 3), model.MultiDim("ranks", []uint32{2}, []float64{1, 2})),
		event("../con", model.NamedArray[float64]("unknown", "lab.Thing", 1)),
		event("../CON", model.MultiDim("ranks", []uint32{1, 2}, []float64{3, 4})),
		{},
	}
	for i := range 60 {
		var keys []model.Element
		for k := range 20 {
			keys = append(keys, model.Numbers(fmt.Sprint("key", 20*i+k), int32(k)))
		}
		messages = append(messages, event("keys", model.StringMap("map", keys...)))
	}
	return messages
}
