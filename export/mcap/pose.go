package mcap

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// worldFrame is the frame of every pose that names none.
const worldFrame = "world"

// maxPoses is how many poses of one array or list get a channel each.
const maxPoses = 16

// addPoses adds a message for each pose among some elements, at any depth.
func (b *batch) addPoses(t *fields.Topic, elements []model.Element, frame string) {
	for i := range elements {
		e := &elements[i]
		if len(e.Children) == 0 || e.Type == model.TypePodArray {
			continue
		}
		b.path = append(b.path, e.Name)
		switch {
		case e.Type == model.TypeList:
			b.addPoses(t, e.Children[:min(len(e.Children), maxPoses)], frame)
		case e.Type != model.TypeNamedArray:
			b.addPoses(t, e.Children, cmp.Or(parentFrame(e), frame))
		case isPose(e.TypeName):
			b.addPoseArray(t, textenc.NamedArrayNumbers(e), frame)
		}
		b.path = b.path[:len(b.path)-1]
	}
}

// parentFrame returns the frame that a NamedPose or its like is in, or "".
func parentFrame(e *model.Element) string {
	if name := e.Child("parent_frame").Child("name"); name != nil && name.Type == model.TypeString {
		return textenc.AsUTF8(string(name.Data))
	}
	return ""
}

func isPose(typeName string) bool {
	family, ok := strings.CutPrefix(typeName, "com.robotraconteur.geometry")
	return ok && (family == ".Pose" || family == "f.Pose" || family == "i.Pose")
}

func (b *batch) addPoseArray(t *fields.Topic, array *model.Element, frame string) {
	const width = 7
	if array == nil {
		return
	}
	kind := numeric.Kind(array.Type)
	if array.Len()%width != 0 || !kind.IsFloat() && !kind.IsInteger() {
		return
	}
	if !b.selected.IsEmpty() && !b.selected.Match(fields.Joined(b.path, ".")+".position.x") {
		return
	}
	if !slices.Equal(b.path, b.posePath) { // which it mostly is, from row to row
		b.posePath, b.poseName = append(b.posePath[:0], b.path...), fields.Joined(b.path, "/")
	}
	for i := range min(array.Len()/width, maxPoses) {
		// vector appends a message of doubles, from these places of the pose, whose w comes first.
		vector := func(dst []byte, field protowire.Number, indexes ...int) []byte {
			dst, start := begin(dst, field)
			for n, index := range indexes {
				value := numeric.AsFloat(kind, array.Data[(i*width+index)*kind.Size():][:kind.Size()])
				dst = protowire.AppendFixed64(appendTag(dst, protowire.Number(n+1), protowire.Fixed64Type), math.Float64bits(value))
			}
			return end(dst, start)
		}
		pose, start := begin(appendBytes(b.data, 2, frame), 3)
		b.data = end(vector(vector(pose, 1, 4, 5, 6), 2, 1, 2, 3, 0), start)
		name := b.poseName
		if i > 0 {
			name += "/" + strconv.Itoa(i)
		}
		b.endMessage(view{t, name, &poseSchema})
	}
}
