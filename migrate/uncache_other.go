//go:build !linux

package migrate

// uncache does nothing where the system has no call to drop one file from its cache.
func uncache(string) {}
