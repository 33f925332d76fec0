package codec

import (
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// UpgradeMultiDim rewrites e, a multi-dim array of type 107 from a release before 0.9, as type 117. It leaves e
// unchanged if the conversion would be lossy.
func UpgradeMultiDim(e *model.Element, arena *Arena, notices *notice.Once) {
	if tryUpgradeMultiDim(e, arena) {
		notices.Report("upgraded multi-dim arrays from type 107 (before release 0.9) to type 117")
	} else {
		notices.Report("kept a multi-dim array of type 107 as it is: type 117 cannot hold it exactly")
	}
}

func tryUpgradeMultiDim(e *model.Element, arena *Arena) bool {
	rank, dims, re, im := e.Child("dimcount"), e.Child("dims"), e.Child("real"), e.Child("imag")
	children := 3
	if im != nil {
		children++
	}
	if len(e.Children) != children || dims == nil || re == nil || !hasOnlyData(rank, model.TypeInt32) ||
		dims.Type != model.TypeInt32 || !re.Type.IsNumeric() ||
		rank.Len() != 1 || numeric.Int(rank.Data) != int64(dims.Len()) {
		return false
	}
	for i := 3; i < len(dims.Data); i += 4 {
		if negative := dims.Data[i] >= 0x80; negative {
			return false
		}
	}
	array := *re
	if im != nil && !interleave(&array, im, arena) {
		return false
	}
	array.Name = "array"
	e.Children[0], e.Children[1] = *dims, array
	e.Type, e.Children = model.TypeMultiDim, e.Children[:2:2]
	e.Children[0].Type = model.TypeUint32
	return true
}

// hasOnlyData reports whether e has type t and no type name, metadata or Extended bytes.
func hasOnlyData(e *model.Element, t model.Type) bool {
	return e != nil && e.Type == t && e.TypeName == "" && len(e.Metadata)+len(e.Extended) == 0
}

func interleave(re, im *model.Element, arena *Arena) bool {
	if !numeric.Kind(re.Type).IsFloat() || !hasOnlyData(im, re.Type) || len(im.Data) != len(re.Data) {
		return false
	}
	size, data := re.Type.Size(), arena.Bytes(2 * len(re.Data))[:0]
	for i := 0; i < len(re.Data); i += size {
		data = append(append(data, re.Data[i:i+size]...), im.Data[i:i+size]...)
	}
	re.Data = data
	if re.Type == model.TypeDouble {
		re.Type = model.TypeCDouble
	} else {
		re.Type = model.TypeCSingle
	}
	return true
}
