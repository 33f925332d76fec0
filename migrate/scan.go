package migrate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

var (
	errChanged = errors.New("it appeared or changed during the run; run migrate again once it is no longer being written")
	errNotALog = errors.New("not a Robot Raconteur log")
)

// sourceKind selects how a source gets into DST.
type sourceKind uint8

const (
	logFile sourceKind = iota
	otherFile
	symbolicLink // One that leads to a regular file is followed instead.
	emptyDirectory
)

// source is one file in SRC, or a directory that is empty or cannot be read.
type source struct {
	name string
	kind sourceKind
	// alternateName is the name that a log's output would have with the other Compress setting.
	output, alternateName string
	fileVersion
	notices []string
	// scanResult is not nil if the scan has already decided that the source gets no output.
	scanResult *Result
}

// fileVersion changes when a file is written to.
type fileVersion struct{ size, modified int64 }

func getFileVersion(info fs.FileInfo) fileVersion {
	return fileVersion{info.Size(), info.ModTime().UnixNano()}
}

type scanner struct {
	*run
	known   map[string]fileVersion
	head    []byte
	sources []*source
}

// scan lists the files in SRC, less those that are known and unchanged.
func (r *run) scan(ctx context.Context, known map[string]fileVersion) ([]*source, error) {
	s := scanner{run: r, known: known, head: make([]byte, logfile.HeadSize)}
	if r.singleFile != "" {
		s.scanFile(r.singleFile)
		return s.sources, ctx.Err()
	}
	logfile.WalkWithEmpty(ctx, r.root, func(name string, err error) {
		if err == nil {
			s.scanFile(name)
			return
		}
		directory := &source{name: name}
		directory.scanResult = new(s.newFailure(directory, fmt.Errorf("the directory cannot be read, and may hold logs: %w", err)))
		s.sources = append(s.sources, directory)
	}, func(name string) {
		if _, isKnown := known[name]; !isKnown && !r.LogsOnly {
			s.sources = append(s.sources, &source{name: name, kind: emptyDirectory})
		}
	})
	return s.sources, ctx.Err()
}

func (s *scanner) isLink(name string) bool {
	info, err := os.Lstat(s.sourcePath(name))
	return err == nil && disk.IsLink(s.sourcePath(name), info)
}

func (s *scanner) scanFile(name string) {
	file := &source{name: name}
	info, err := os.Stat(s.sourcePath(name))
	if err == nil && disk.IsFile(info) {
		file.fileVersion = getFileVersion(info)
	}
	if earlier, ok := s.known[name]; ok && earlier == file.fileVersion {
		return
	}
	s.sources = append(s.sources, file)
	format, _ := s.formats.ForFile(name)
	namedAsLog := isRobotRaconteur(format) || s.singleFile != ""
	switch {
	case err != nil && !namedAsLog && s.isLink(name):
		s.classify(file, symbolicLink, "a link that leads nowhere")
	case err != nil:
		file.scanResult = new(s.newFailure(file, disk.WithoutPath(err)))
	case !disk.IsFile(info) && !s.LogsOnly && s.isLink(name):
		file.kind = symbolicLink
	case info.IsDir():
		s.skipFile(file, "a link to a directory", "the link is not followed, since it leads to a directory")
	case !disk.IsFile(info):
		s.skipFile(file, "not a regular file") // A pipe, a socket or a device stores no data in SRC.
	case !namedAsLog || strings.HasPrefix(path.Base(name), "._"):
		s.classifyByContent(file, namedAsLog)
	}
}

// classifyByContent determines from its content whether a file is a log.
func (s *scanner) classifyByContent(file *source, namedAsLog bool) {
	action := "copied without conversion"
	if s.LogsOnly {
		action = "left behind"
	}
	switch head, err := logfile.ReadHead(s.sourcePath(file.name), s.head); {
	case err != nil:
		file.scanResult = new(s.newFailure(file, fmt.Errorf("it cannot be read, and may be a log: %w", disk.WithoutPath(err))))
	case logfile.IsAppleDouble(head):
		s.classify(file, otherFile, "macOS attributes of another file")
	case namedAsLog || startsMessage(head):
	case codec.IsRRVersion(head, 3):
		s.classify(file, otherFile, "Robot Raconteur Message version 3", action+": it is in Message version 3, which is not read")
	case containsMessage(head):
		advice := "if it is a log with a damaged start, name it *.rr2; if it is an archive, unpack it"
		if kind, known := errors.AsType[*logfile.ForeignFormatError](cmp.Or(logfile.DetectTar(head), logfile.DetectMagic(head))); known {
			advice = "it is " + kind.Name + ", so convert or unpack it first"
		}
		s.classify(file, otherFile, errNotALog.Error(), action+", but it holds Robot Raconteur messages: "+advice)
	default:
		s.classify(file, otherFile, errNotALog.Error())
	}
}

// classify sets the kind of a source that is not a log. With LogsOnly, it leaves the source for that reason instead.
func (s *scanner) classify(file *source, kind sourceKind, reason string, notices ...string) {
	file.kind, file.notices = kind, notices
	if s.LogsOnly {
		s.skipFile(file, reason, notices...)
	}
}

func (s *scanner) skipFile(file *source, reason string, notices ...string) {
	file.scanResult = &Result{
		Status: Left, Source: file.name, sourceRoot: s.root, SourceSize: file.size, Reason: reason, Notices: notices,
	}
}

func (r *run) newFailure(s *source, err error) Result {
	return Result{
		Err: err, Status: Failed, Source: s.name, sourceRoot: r.root, SourceSize: s.size, Reason: err.Error(),
	}
}

func startsMessage(data []byte) bool { return codec.IsRRVersion(data, 2) || codec.IsRRVersion(data, 4) }

func containsMessage(data []byte) bool {
	for at := 0; ; at++ {
		skip := bytes.Index(data[at:], []byte(codec.RRMagic))
		at += skip
		if skip < 0 || startsMessage(data[at:]) {
			return skip >= 0
		}
	}
}
