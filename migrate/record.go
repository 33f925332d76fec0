package migrate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	v4 "github.com/rrconv/rrconv/v4"
)

const manifestVersion = 1

// manifestRecord is the stored form of a Result, as specified in docs/reference/manifest.md.
type manifestRecord struct {
	Version    int    `json:"version"`
	Status     Status `json:"status"`
	Source     string `json:"source"`
	SourceRoot string `json:"source_root"`
	SourceSize int64  `json:"source_size"`
	SourceSum  string `json:"source_sha256,omitempty"`

	Output      string         `json:"output,omitempty"`
	OutputSize  *int64         `json:"output_size,omitempty"`
	OutputSum   string         `json:"output_sha256,omitempty"`
	LinkTarget  string         `json:"link_target,omitempty"`
	Messages    *int64         `json:"messages,omitempty"`
	StringTable v4.StringTable `json:"string_table,omitempty"`
	LostRanges  int64          `json:"lost_ranges,omitempty"`
	LostBytes   int64          `json:"lost_bytes,omitempty"`
	Loss        []Loss         `json:"loss,omitempty"`

	Reason  string   `json:"reason,omitempty"`
	Notices []string `json:"notices,omitempty"`

	// JSON cannot hold a path that is not UTF-8, so that is given twice.
	SourceBytes     []byte `json:"source_base64,omitempty"`
	SourceRootBytes []byte `json:"source_root_base64,omitempty"`
	OutputBytes     []byte `json:"output_base64,omitempty"`
	LinkTargetBytes []byte `json:"link_target_base64,omitempty"`
}

// paths maps each path field to its base64 field.
func (l *manifestRecord) paths() map[*string]*[]byte {
	return map[*string]*[]byte{
		&l.Source: &l.SourceBytes, &l.SourceRoot: &l.SourceRootBytes, &l.Output: &l.OutputBytes, &l.LinkTarget: &l.LinkTargetBytes,
	}
}

func (r Result) marshal() []byte {
	l := manifestRecord{
		Version: manifestVersion, Status: r.Status, Source: r.Source, SourceRoot: r.sourceRoot, SourceSize: r.SourceSize,
		SourceSum: r.sourceSum,
		OutputSum: r.outputSum, StringTable: r.stringTable, LostRanges: r.LostRanges, LostBytes: r.LostBytes, Loss: r.Loss,
		Reason: r.Reason, Notices: r.Notices, LinkTarget: r.LinkTarget,
	}
	// The key "output" always names a regular file with a checksum. A link or a directory has the path of its source.
	if r.outputSum != "" {
		l.Output, l.OutputSize = r.Output, &r.OutputSize
	}
	if r.Output != "" && !r.IsOtherFile {
		l.Messages = &r.Messages
	}
	for path, exact := range l.paths() {
		if !utf8.ValidString(*path) {
			*exact = []byte(*path)
		}
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(l) // strings and integers always encode
	return text.Bytes()
}

func parseRecord(text []byte) (r Result, _ error) {
	l := manifestRecord{OutputSize: &r.OutputSize}
	err := json.Unmarshal(text, &l)
	switch {
	case l.Version > manifestVersion:
		return r, fmt.Errorf("it is of version %d, which needs a newer rrconv", l.Version)
	case err != nil || l.Version != manifestVersion || l.Source == "" || l.Status == "":
		return r, errors.New("it is not a record; remove the line, and any output that it listed is verified again")
	}
	for path, exact := range l.paths() {
		if *exact != nil {
			*path = string(*exact)
		}
	}
	r.Status, r.Source, r.sourceRoot, r.SourceSize, r.sourceSum = l.Status, l.Source, l.SourceRoot, l.SourceSize, l.SourceSum
	r.Output, r.outputSum, r.stringTable = l.Output, l.OutputSum, l.StringTable
	r.LostRanges, r.LostBytes, r.Loss, r.Reason, r.Notices = l.LostRanges, l.LostBytes, l.Loss, l.Reason, l.Notices
	if r.Status == Linked || r.Status == Created {
		r.Output, r.LinkTarget = l.Source, l.LinkTarget
	}
	r.IsOtherFile = r.Output != "" && l.Messages == nil
	if l.Messages != nil {
		r.Messages = *l.Messages
	}
	return r, nil
}
