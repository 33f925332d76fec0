package robdef

import (
	"fmt"
	"strings"
	"testing"
)

func describe(c *Catalog, typeName string) string {
	layouts := c.Layouts(typeName)
	if len(layouts) == 0 {
		return "none"
	}
	text := fmt.Sprint(layouts[0].Type, " ", layouts[0].Width)
	for _, p := range layouts[0].Parts {
		text += fmt.Sprint(" ", strings.Join(p.Path, "."), p.Offsets)
	}
	return text
}

const rig = "\ufeff# A rig\r\nservice lab.rig\r\n\r\nimport com.robotraconteur.geometry\r\nusing com.robotraconteur.geometry.Vector2 as Pair\r\n" +
	"struct Other\r\n\tfield string name\r\nend struct\r\n" +
	"namedarray Load\r\n\tfield Pair[2] corner [unit(m)]\r\n\t# field double not\r\n  field \\\r\n double[2] heat\r\nend namedarray\r\n" +
	"namedarray Loop\n field Loop again\nend\nnamedarray Mixed\n field int8 a\n field double b\nend\n" +
	"namedarray Vast\n field Load[999999999] a\nend\n"

func TestLayouts(t *testing.T) {
	t.Parallel()
	c := NewCatalog([]string{"not one", rig})
	for typeName, want := range map[string]string{
		"lab.rig.Load": "double 6 corner.x[0 2] corner.y[1 3] heat[4 5]",
		"lab.rig.Loop": "none", "lab.rig.Mixed": "none", "lab.rig.Vast": "none", "lab.rig.Other": "none", "Load": "none",
		"com.robotraconteur.geometryf.Pose": "single 7 orientation.w[0] orientation.x[1] orientation.y[2] orientation.z[3] " +
			"position.x[4] position.y[5] position.z[6]",
		"com.robotraconteur.color.ColorRGBh": "uint16 3 r[0] g[1] b[2]",
		"com.robotraconteur.pointcloud.PointCloud2Pointf": "single 12 point.x[0] point.y[1] point.z[2] intensity[3] " +
			"normal.x[4] normal.y[5] normal.z[6] rgb.rgb[7] moment_invariants[8 9 10] channel[11]",
	} {
		if got := describe(c, typeName); got != want {
			t.Errorf("%s is %s, want %s", typeName, got, want)
		}
	}
}

func TestParseErrorHasLineNumber(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                          "no line",
		"\nhello":                   "line 2",
		"service a\nnamedarray B\n": "no end",
		"service a\nnamedarray B\nfield double[] c\nend": "line 3",
	} {
		if err := Check(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
