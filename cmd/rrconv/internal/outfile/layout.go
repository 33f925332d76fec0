package outfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

// Job is one input of a batch conversion, and its output path.
type Job struct {
	Input, Output string
	// IsLive indicates that the input is a pipe or other stream.
	IsLive bool

	root     string // the directory that it was found in, if any
	relative string // its path below that, with "/" between the parts
}

// NewFileJob returns the Job of an input that is named explicitly. Its output keeps only the base name.
func NewFileJob(name string) *Job {
	tap, isTap := strings.CutPrefix(name, "tap:")
	info, err := os.Stat(name)
	isLive := isTap || name == logfile.Stdin || err == nil && !disk.IsFile(info) && !info.IsDir()
	return &Job{Input: name, IsLive: isLive, relative: filepath.Base(tap)}
}

// NewDirectoryJobs returns the Jobs of the logs that were found in a directory. If the output is a directory in that, the logs
// there may be those of an earlier run, and are omitted.
func NewDirectoryJobs(root string, logs []logfile.FoundLog, output string) (jobs []*Job, excluded []string) {
	outputInfo, _ := os.Stat(output) // nil is the same as no directory
	for _, log := range logs {
		job := &Job{Input: log.Name, root: root, relative: log.Relative}
		isOutput := func(name string) bool { return os.SameFile(job.stat(name), outputInfo) }
		if outputInfo == nil || !slices.ContainsFunc(job.listAncestors(), isOutput) {
			jobs = append(jobs, job)
		} else {
			excluded = append(excluded, log.Name)
		}
	}
	return jobs, excluded
}

// directories returns the ancestors of the log below root, outermost first.
func (j *Job) listAncestors() (names []string) {
	for name := path.Dir(j.relative); name != "." && name != "/"; name = path.Dir(name) {
		names = append(names, name)
	}
	slices.Reverse(names)
	return names
}

// stat returns nil for a directory that cannot be described.
func (j *Job) stat(directory string) fs.FileInfo {
	if j.root == "" {
		return nil
	}
	info, _ := os.Stat(logfile.JoinPath(j.root, directory))
	return info
}

// Plan is the conversion of many logs into one directory.
type Plan struct {
	Directory string
	// Format is that of the outputs. The extension of any of Formats is taken off an input's name.
	Format  rrconv.Format
	Formats rrconv.Table

	access disk.Access // of the directories that were given
}

// AssignOutputs sets the Output of each Job. It fails if two outputs would collide, or if an output would replace an input.
func (p *Plan) AssignOutputs(jobs []*Job) error {
	owners, bySize := map[string]*Job{}, map[int64][]fs.FileInfo{}
	for _, job := range jobs {
		if job.Input == logfile.Stdin {
			return errors.New("standard input has no name to give its output")
		}
		name := p.outputName(job.relative)
		job.Output, p.access = logfile.JoinPath(p.Directory, name), p.access.And(job.stat("."))
		if conflict, taken := owners[disk.NameKey(name)]; taken {
			return fmt.Errorf("%s and %s would both become %s", conflict.Input, job.Input, job.Output)
		}
		owners[disk.NameKey(name)] = job
		if info, err := os.Stat(job.Input); err == nil {
			bySize[info.Size()] = append(bySize[info.Size()], info)
		}
	}
	for _, job := range jobs {
		for _, directory := range job.listAncestors() {
			if conflict, taken := owners[disk.NameKey(directory)]; taken {
				return fmt.Errorf("%s would become %s, which %s needs as a directory", conflict.Input, conflict.Output, job.Input)
			}
		}
		info, err := os.Stat(job.Output)
		if err == nil && slices.ContainsFunc(bySize[info.Size()], func(input fs.FileInfo) bool { return os.SameFile(info, input) }) {
			return &Error{Name: job.Output, Err: errIsInput}
		}
	}
	return nil
}

// outputName ends in "/" for a format that fills a directory.
func (p *Plan) outputName(input string) string {
	stem, _ := compress.SplitName(input)
	if _, known := p.Formats.ForFile(stem); known {
		stem = strings.TrimSuffix(stem, path.Ext(stem))
	}
	if _, base := path.Split(stem); strings.Trim(base, ".") == "" {
		stem = input // a name such as ".rr2" has nothing else
	}
	if p.Format.Folder {
		return stem + "/"
	}
	return stem + p.Format.Extensions[0]
}

// MakeDirectories creates the ancestors of job's output. Each is no more permissive than its counterpart among the inputs.
func (p *Plan) MakeDirectories(job *Job) error {
	name, err := p.Directory, p.access.MkdirAll(p.Directory)
	for _, directory := range job.listAncestors() {
		if err == nil {
			name = logfile.JoinPath(p.Directory, directory)
			err = disk.AccessOf(job.stat(directory)).MkdirAll(name)
		}
	}
	if err != nil {
		return &Error{Name: name, Err: disk.WithoutPath(err)}
	}
	return nil
}

// FindStaleFiles returns the files in the directory that are named like outputs, but are neither inputs nor among those written.
func (p *Plan) FindStaleFiles(ctx context.Context, jobs []*Job, written []string) (names []string) {
	known := map[string]bool{}
	for _, name := range written {
		known[filepath.Clean(name)] = true
	}
	for _, job := range jobs {
		known[filepath.Clean(job.Input)] = true
	}
	partNumber := regexp.MustCompile(`\.part[a-z]?\d{4,}(\.[^./]*)$`)
	logfile.Walk(ctx, p.Directory, func(relative string, err error) {
		name := logfile.JoinPath(p.Directory, relative)
		if err != nil || !slices.Contains(p.Format.Extensions, path.Ext(relative)) {
			return
		}
		// A directory output or a split output has reported its own stale files.
		unsplit := filepath.Clean(partNumber.ReplaceAllString(name, "$1"))
		for above := unsplit; !known[above] && !known[filepath.Clean(name)]; above = filepath.Dir(above) {
			if above == filepath.Dir(above) {
				names = append(names, name)
				return
			}
		}
	})
	return names
}
