package compress

import "testing"

func TestMain(m *testing.M) {
	frameSize = 100 << 10
	m.Run()
}

// SetFrameSize is for a test that does not run beside others.
func SetFrameSize(size int64) (restore func()) {
	before := frameSize
	frameSize = size
	return func() { frameSize = before }
}

func CompressedSize(f Frame) int { return int(f.compressedSize) }
