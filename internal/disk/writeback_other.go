//go:build !linux

package disk

import "os"

// startWriteback does nothing where the system has no call for it.
func startWriteback(*os.File) {}
