package disk

import (
	"io/fs"
	"os"
)

// ModeOf is a variable so that tests can give files the modes that Windows does.
var ModeOf = fs.FileInfo.Mode

// IsFile reports whether info, from Stat, is of an ordinary file. Windows calls one irregular if it is
// a placeholder for a file in the cloud.
func IsFile(info fs.FileInfo) bool { return ModeOf(info).Type()&^fs.ModeIrregular == 0 }

// IsLink reports whether info, from Lstat of a name, is of a symbolic link or a Windows junction.
// A junction looks like a placeholder until it is followed.
func IsLink(name string, info fs.FileInfo) bool {
	if kind := ModeOf(info).Type(); kind != fs.ModeIrregular {
		return kind == fs.ModeSymlink
	}
	target, err := os.Stat(name)
	return err != nil || target.IsDir()
}
