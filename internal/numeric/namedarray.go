package numeric

import (
	"cmp"
	"strconv"
	"strings"
	"sync"
)

// StandardPrefix starts the name of every standard service.
const StandardPrefix = "com.robotraconteur."

// NamedArrayField is one field of a named array.
type NamedArrayField struct {
	// TypeName is a numeric type, or another named array.
	Name, TypeName string
	// Length is that of a fixed array, or 0.
	Length int
}

// Each declaration is the name of a named array followed by its fields. A field has the numeric type of its service
// unless ":TYPE" follows, and is a fixed-length array if "*LENGTH" follows.
const (
	geometry = `Vector2 x y; Vector3 x y z; Vector6 alpha beta gamma x y z; Point2D x y; Point x y z;
		Size2D width height; Size width height depth; Rect origin:Point2D size:Size2D; Box origin:Point size:Size;
		Quaternion w x y z; Plane normal:Vector3 a; Transform rotation:Quaternion translation:Vector3;
		Pose orientation:Quaternion position:Point; Pose2D orientation position:Point2D;
		SpatialVelocity angular:Vector3 linear:Vector3; SpatialAcceleration angular:Vector3 linear:Vector3;
		Wrench torque:Vector3 force:Vector3; SpatialInertia m com:Vector3 ixx ixy ixz iyy iyz izz`
	pointCloudPoint = `PointCloud2Point? point:geometry?.Point intensity normal:geometry?.Vector3
		rgb:image.PixelRGBFloatPacked? moment_invariants*3 channel`
)

// GetStandardTypes returns the fields of each standard named array, by its qualified name. The result is read-only.
var GetStandardTypes = sync.OnceValue(func() map[string][]NamedArrayField {
	colorTypes := func(suffix string) string { return "ColorRGB" + suffix + " r g b; ColorRGBA" + suffix + " r g b a" }
	types := map[string][]NamedArrayField{}
	addTypes(types, "geometry", "double", geometry)
	addTypes(types, "geometryf", "single", geometry)
	addTypes(types, "geometryi", "int32", geometry)
	addTypes(types, "geometry.shapes", "uint32", "MeshTriangle v1 v2 v3")
	addTypes(types, "datetime", "int64", "TimeSpec3 microseconds")
	addTypes(types, "uuid", "uint8", "UUID uuid_bytes*16")
	addTypes(types, "color", "double", colorTypes(""))
	addTypes(types, "color", "single", colorTypes("f"))
	addTypes(types, "color", "uint8", colorTypes("u"))
	addTypes(types, "color", "uint16", colorTypes("h"))
	addTypes(types, "image", "uint8", "PixelRGB r g b; PixelRGBA r g b a; PixelRGBFloatPacked rgb:double; PixelRGBFloatPackedf rgb:single")
	addTypes(types, "pointcloud", "double", strings.ReplaceAll(pointCloudPoint, "?", ""))
	addTypes(types, "pointcloud", "single", strings.ReplaceAll(pointCloudPoint, "?", "f"))
	return types
})

func addTypes(types map[string][]NamedArrayField, service, numericType, declarations string) {
	for declaration := range strings.SplitSeq(declarations, ";") {
		words := strings.Fields(declaration)
		qualifiedName := StandardPrefix + service + "." + words[0]
		for _, word := range words[1:] {
			word, length, _ := strings.Cut(word, "*")
			name, typeName, _ := strings.Cut(word, ":")
			if strings.Contains(typeName, ".") {
				typeName = StandardPrefix + typeName
			} else if typeName != strings.ToLower(typeName) {
				typeName = StandardPrefix + service + "." + typeName
			}
			field := NamedArrayField{Name: name, TypeName: cmp.Or(typeName, numericType)}
			field.Length, _ = strconv.Atoi(length)
			types[qualifiedName] = append(types[qualifiedName], field)
		}
	}
}

// ListStandardParts returns the dotted path of each number in a standard named array, or nil for any other type.
func ListStandardParts(typeName string) (paths []string) {
	for _, field := range GetStandardTypes()[typeName] {
		for range max(field.Length, 1) {
			innerPaths := ListStandardParts(field.TypeName)
			if innerPaths == nil {
				paths = append(paths, field.Name)
			}
			for _, innerPath := range innerPaths {
				paths = append(paths, field.Name+"."+innerPath)
			}
		}
	}
	return paths
}
