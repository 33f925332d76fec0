package migrate

import (
	"fmt"
	"io/fs"
	"os"
	"path"

	"github.com/rrconv/rrconv/internal/disk"
)

// getSourceAccess returns the access to a file or directory in SRC. Its ancestors are included, since their counterparts in DST
// may be more permissive, and an output is first created at the top of DST.
func (p *directories) getSourceAccess(name string) (disk.Access, error) {
	info, err := os.Stat(p.sourcePath(name))
	access := disk.AccessOf(info)
	for p.singleFile == "" && name != "." && err == nil {
		name = path.Dir(name)
		if info, err = os.Stat(p.sourcePath(name)); err == nil {
			access = access.WithTraversal(info)
		}
	}
	return access, disk.WithoutPath(err)
}

// makeDirectory creates a directory in DST and its ancestors, each with the access of its counterpart in SRC.
func (p *directories) makeDirectory(name string) error {
	if _, err := os.Stat(p.outputPath(name)); err == nil || name == "." {
		return err
	}
	access, err := p.getSourceAccess(name)
	if err == nil {
		err = p.makeDirectory(path.Dir(name))
	}
	if err != nil {
		return err
	}
	return access.MkdirAll(p.outputPath(name))
}

// narrowAccess restricts an existing output, and its ancestors below DST, to the access of their sources.
func (j *job) narrowAccess(output fs.FileInfo) {
	if j.DryRun || os.SameFile(output, j.in.Info) {
		return
	}
	for source, name := j.source.name, j.source.output; name != "."; source, name = path.Dir(source), path.Dir(name) {
		access, err := j.getSourceAccess(source)
		narrowed := false
		if err == nil {
			narrowed, err = access.Narrow(j.outputPath(name))
		}
		if err != nil {
			j.warn(fmt.Sprintf("some outputs in %s have wider permissions than their sources: %v", j.dstName, disk.WithoutPath(err)))
		} else if narrowed {
			j.warn(fmt.Sprintf("some outputs in %s had wider permissions than their sources, and have been restricted", j.dstName))
		}
	}
}

// copyExecuteBits lets those who can read the copy of an executable file execute it, if they can execute the source.
func (j *job) copyExecuteBits(name string) {
	executeBits := j.in.Info.Mode() & 0o111
	if j.source.kind != otherFile || executeBits == 0 {
		return
	}
	info, err := os.Stat(name)
	if err == nil {
		err = os.Chmod(name, info.Mode()|executeBits&(info.Mode()&0o444>>2))
	}
	if err != nil {
		j.warn(fmt.Sprintf("execute permissions cannot be set in %s: %v", j.dstName, disk.WithoutPath(err)))
	}
}

// listingAccess returns who can list every directory that holds one of the sources, and so may learn their
// names from the manifest.
func (p *directories) listingAccess(sources []*source) (access disk.Access) {
	seen := map[string]bool{}
	for _, s := range sources {
		for directory := path.Dir(s.name); p.singleFile == "" && !seen[directory]; directory = path.Dir(directory) {
			seen[directory] = true
			if info, err := os.Stat(p.sourcePath(directory)); err == nil {
				access = access.And(info).WithTraversal(info)
			}
		}
	}
	return access
}
