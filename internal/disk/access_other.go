//go:build !unix

package disk

import "io/fs"

const umask = 0

func groupOf(fs.FileInfo) int { return noGroup }
