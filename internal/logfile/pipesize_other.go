//go:build !linux

package logfile

import "os"

func enlargePipeBuffer(*os.File) {}
