package migrate

import (
	"path"
	"slices"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/disk"
)

// The files that are in DST only while a run lasts, or after it was killed.
const (
	lockName       = ".rrconv.lock"
	partialStem    = ".rrconv-new"
	partialPattern = ".rrconv-*.partial"
)

func isPartial(name string) bool {
	matches, _ := path.Match(partialPattern, name)
	return matches
}

// isReserved reports whether a path in DST is, or lies under, a name that migrate uses itself.
func isReserved(output string) bool {
	top, _, _ := strings.Cut(strings.ToLower(output), "/")
	return top == ManifestName || top == lockName || isPartial(top)
}

func isRobotRaconteur(f rrconv.Format) bool { return f.Name == "v2" || f.Name == "v4" }

func isTap(name string) bool { return compress.Extension(name) == ".robtap" }

// outputName turns ".rr2" into ".rr4", and ".xz" or ".bz2" into ".zst". It keeps all else, letter case included.
func outputName(source string) string {
	stem, kind := compress.SplitName(source)
	suffix := source[len(stem):]
	if kind.WritableKind() != kind {
		suffix = kind.WritableKind().Extension()
	}
	if compress.Extension(source) == ".rr2" {
		stem = stem[:len(stem)-1] + "4"
	}
	return stem + suffix
}

// compressedName is outputName for a run that compresses.
func compressedName(source string) string {
	plain := outputName(source)
	stem, kind := compress.SplitName(plain)
	if kind == compress.Zstd {
		return plain
	}
	return stem + compress.Zstd.Extension()
}

// getCopyName returns the output of a file that is not a log. Its name changes only if migrate reserves it, as for the
// manifest of a SRC that was itself migrated. A name that has the prefix already gets another, so no two collide.
func getCopyName(source string) string {
	const prefix = "source."
	name := source
	for strings.HasPrefix(name, prefix) {
		name = name[len(prefix):]
	}
	if isReserved(name) && !strings.Contains(name, "/") {
		return prefix + source
	}
	return source
}

// chooseOutputs sets the output name of each log according to Compress, unless the manifest lists it under its alternate name.
func (r *run) chooseOutputs(logs []*source) {
	r.plainOutputs = make(map[string]bool, len(logs))
	for _, s := range logs {
		if s.kind == otherFile {
			s.output = getCopyName(s.name)
			r.plainOutputs[s.output] = true
			continue
		}
		s.output, s.alternateName = outputName(s.name), compressedName(s.name)
		r.plainOutputs[s.output] = true
		isListed := func(output string) bool { return r.manifest.outputs[output].Source == s.name }
		if r.Compress != "" {
			s.output, s.alternateName = s.alternateName, s.output
		}
		if isListed(s.alternateName) && !isListed(s.output) {
			s.output, s.alternateName = s.alternateName, s.output
		}
	}
}

// groupCollisions groups the logs whose output names are equal on some file system. A log that already owns its output comes
// first in its group.
func groupCollisions(logs []*source, owns func(*source) bool) [][]*source {
	var groups [][]*source
	index := make(map[string]int, len(logs))
	for _, s := range logs {
		key := disk.NameKey(compressedName(s.output))
		switch i, taken := index[key]; {
		case !taken:
			index[key], groups = len(groups), append(groups, []*source{s})
		case owns(s):
			groups[i] = slices.Insert(groups[i], 0, s)
		default:
			groups[i] = append(groups[i], s)
		}
	}
	return groups
}
