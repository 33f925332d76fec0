package migrate

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/rrconv/rrconv/internal/disk"
)

// recreate makes a symbolic link or an empty directory of SRC in DST.
func (r *run) recreate(s *source) Result {
	result := Result{Status: Created, IsOtherFile: true, Source: s.name, sourceRoot: r.root, Output: s.name}
	create := r.createDirectory
	if s.kind == symbolicLink {
		result.Status, create = Linked, r.createLink
	}
	if err := create(&result); err != nil {
		return r.newFailure(s, err)
	}
	return result
}

func (r *run) createDirectory(result *Result) error {
	existing, err := r.statOutput(result.Output, func(_ string, info fs.FileInfo) bool { return info.IsDir() })
	result.Skipped = existing != nil
	switch {
	case existing != nil && os.SameFile(existing, r.rootInfo):
		return errInSource
	case err != nil || r.DryRun:
		return err
	}
	return wrapWithName(r.displayPath(result.Output), r.makeDirectory(result.Output))
}

func (r *run) createLink(result *Result) error {
	existing, err := r.statOutput(result.Output, disk.IsLink)
	if err != nil {
		return err
	}
	if result.LinkTarget, err = r.translateLinkTarget(result.Source); err != nil {
		return disk.WithoutPath(err)
	}
	name, displayName := r.outputPath(result.Output), r.displayPath(result.Output)
	if existing != nil {
		target, err := os.Readlink(name)
		result.Skipped = target == result.LinkTarget
		if err != nil || result.Skipped {
			return wrapWithName(displayName, err)
		}
		if listed := r.listed(result.Output); listed.Status != Linked || listed.sourceRoot != r.root {
			return fmt.Errorf("%s is a link to %q, not to %q; it is not replaced, since the manifest does not list it for this source",
				displayName, target, result.LinkTarget)
		}
		result.Redone = fmt.Sprintf("its output was a link to %q", target)
	}
	if r.DryRun {
		return nil
	}
	err = r.makeDirectory(path.Dir(result.Output))
	if err == nil && existing != nil {
		err = os.Remove(name)
	}
	if err == nil {
		err = os.Symlink(result.LinkTarget, name)
	}
	return wrapWithName(displayName, err)
}

// translateLinkTarget returns the target that a link of SRC needs in DST, so that it still works once SRC is deleted.
// That is its own, unless the path would lead into SRC, or to another location from DST.
func (p *directories) translateLinkTarget(name string) (string, error) {
	target, err := os.Readlink(p.sourcePath(name))
	if err != nil {
		return "", err
	}
	sourceDirectory, outputDirectory := p.sourcePath(path.Dir(name)), p.outputPath(path.Dir(name))
	fromSource, fromOutput := target, target
	if !filepath.IsAbs(target) {
		if filepath.IsLocal(filepath.Join(filepath.FromSlash(path.Dir(name)), target)) {
			return target, nil
		}
		fromSource, fromOutput = filepath.Join(sourceDirectory, target), filepath.Join(outputDirectory, target)
	}
	resolved, err := resolve(fromSource)
	if err != nil {
		resolved = fromSource
	}
	switch {
	case p.isInSource(resolved):
		return filepath.Rel(sourceDirectory, resolved)
	case p.isInSource(fromSource) || fromSource != fromOutput:
		return resolved, nil
	}
	return target, nil
}

func (p *directories) isInSource(absolutePath string) bool {
	relative, err := filepath.Rel(p.root, absolutePath)
	return err == nil && filepath.IsLocal(relative)
}
