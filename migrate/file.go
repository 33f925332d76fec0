package migrate

import (
	"context"
	"errors"
	"fmt"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

// openFile opens a regular file. onRead, if not nil, receives the size of each read.
func openFile(ctx context.Context, name string, onRead func(int64)) (*logfile.Input, error) {
	file, err := logfile.OpenRegularFile(ctx, name)
	if err == nil {
		file.OnRead = onRead
	}
	return file, err
}

func ignoreError(err, ignored error) error {
	if errors.Is(err, ignored) {
		return nil
	}
	return err
}

// wrapWithName prefixes a non-nil err with name, instead of the path in err.
func wrapWithName(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, disk.WithoutPath(err))
}
