package suite

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/notice"
)

// Files plans a round trip of each log in paths through every other format. A path is a file or a directory. In a
// directory, hidden names are ignored and files that are not logs are skipped.
func Files(paths []string, o rrconv.ReadOptions) Plan {
	if o.Formats == nil {
		o.Formats = rrconv.Formats()
	}
	p := filePlanner{options: o, routes: newRoutes(o.Formats)}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			p.addDirectory(path)
		} else {
			p.addFile(path, false)
		}
	}
	return p.plan
}

type filePlanner struct {
	options rrconv.ReadOptions
	routes  *routes
	plan    Plan
}

func (p *filePlanner) addDirectory(directory string) {
	entries, err := os.ReadDir(directory)
	if err != nil {
		p.addResult(directory, err)
	}
	list := logfile.ReadBagList(directory)
	for _, entry := range entries {
		path := filepath.Join(directory, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case list != nil && entry.Name() == logfile.BagListName: // it is not a log, and the bag's files are tested one by one
			if _, err := list.Open(directory); errors.Is(err, fs.ErrNotExist) {
				p.addResult(directory, err)
			}
		case entry.IsDir():
			p.addDirectory(path)
		default:
			p.addFile(path, true)
		}
	}
}

var errNotRegular = errors.New("not a regular file, so it cannot be read once for each format")

func (p *filePlanner) addFile(path string, found bool) {
	file := &userFile{path: path, options: p.options, routes: p.routes}
	file.options.FileName, file.options.Reuse = path, true
	if named, ok := p.options.Formats.ForFile(path); found && ok && !named.CanRead() {
		p.addResult(path, skipError(fmt.Sprintf("format %s is only written", named.Name)))
		return
	} else if found && ok && named.Text && p.isOtherText(path) {
		p.addResult(path, skipError("the content is not a log"))
		return
	}
	if err := file.identify(); err != nil {
		if found && p.isNoLog(path, err) {
			err = skipError(err.Error())
		}
		p.addResult(path, err)
		return
	}
	var once sync.Once
	var readErr error
	readOnce := func(ctx context.Context) error {
		once.Do(func() { readErr = recoverPanic(func() error { return file.decodeAll(ctx) }) })
		return readErr
	}
	read := newCase(path, file.format, []string{file.format}, "")
	read.size = file.size
	read.check = func(ctx context.Context, _ *Case) error { return readOnce(ctx) }
	p.plan = append(p.plan, []*Case{read})
	for _, pair := range p.routes.pairsFrom(file.format) {
		for _, table := range p.routes.tablesFor(pair[1:]) {
			c := newCase(path, file.format, pair, table)
			c.size = file.size
			c.check = func(ctx context.Context, c *Case) error {
				if err := readOnce(ctx); err != nil {
					return skipError("the file cannot be decoded completely")
				}
				return file.roundTrip(ctx, c.Path[1], c.StringTable)
			}
			p.plan = append(p.plan, []*Case{c})
		}
	}
}

// isOtherText reports whether path is a readable file whose content no format detects, such as a configuration in YAML.
func (p *filePlanner) isOtherText(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || p.options.Format != "" {
		return false
	}
	head, err := logfile.ReadHead(path, make([]byte, logfile.HeadSize))
	_, isDetected := p.options.Formats.Detect(head)
	return err == nil && !isDetected
}

// isNoLog reports whether err shows a file to be something else than a log that can be read.
func (p *filePlanner) isNoLog(path string, err error) bool {
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return false
	}
	_, namedAsLog := p.options.Formats.ForFile(path)
	return errors.Is(err, errNotRegular) || !namedAsLog
}

// addResult adds a case whose outcome is already known.
func (p *filePlanner) addResult(path string, err error) {
	c := newCase(path, "", []string{}, "")
	c.check = func(context.Context, *Case) error { return err }
	p.plan = append(p.plan, []*Case{c})
}

// userFile is a log that is read again for each use, and never held in memory.
type userFile struct {
	path    string
	options rrconv.ReadOptions
	routes  *routes
	format  string
	// native is the format in which a round trip ends: the file's own, or v4 if that has no exact encoder.
	native string
	size   int64
	// exact is set if the round trip must reproduce the bytes.
	exact bool
}

func (u *userFile) identify() error {
	info, err := os.Stat(u.path)
	if err != nil {
		return err
	}
	if info.Mode().Type()&^fs.ModeIrregular != 0 { // on Windows, a file in the cloud is irregular
		return errNotRegular
	}
	u.size = info.Size()
	return u.read(nil, func(r *rrconv.Reader) error {
		u.format, u.native = r.Format().Name, "v4"
		if r.Format().NewEncoder != nil {
			u.native = u.format
		}
		return nil
	})
}

func (u *userFile) read(warn func(string), use func(*rrconv.Reader) error) error {
	f, err := os.Open(u.path)
	if err != nil {
		return err
	}
	defer f.Close()
	o := u.options
	o.Notify = nil
	if warn != nil {
		o.Notify = notice.ToText(warn)
	}
	r, err := rrconv.NewReader(f, o)
	if err != nil {
		return err
	}
	return use(r)
}

// decodeAll decodes the entire file. A round trip cannot reproduce its bytes if it mixes versions or needs an upgrade.
func (u *userFile) decodeAll(ctx context.Context) error {
	u.exact = true
	return u.read(func(string) { u.exact = false }, func(r *rrconv.Reader) error {
		for _, err := range r.All() {
			if err = errors.Join(err, ctx.Err()); err != nil {
				return fmt.Errorf("reading %s: %w", u.format, err)
			}
			u.exact = u.exact && r.Format().Name == exactFormat
		}
		if r.Position().Message == 0 {
			return skipError("the file holds no messages")
		}
		return nil
	})
}
