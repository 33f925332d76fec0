package rrconv_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

// layers lists the directories from the bottom up. A package belongs to the nearest one above it. It may import
// from that directory and from lower layers, and never from a neighbour: no format knows another.
var layers = [][]string{
	{"/internal/numeric", "/internal/humanize", "/internal/notice", "/internal/window"},
	{"/internal/metaline", "/internal/disk"},
	{"/model"},
	{"/internal/codec", "/internal/template", "/internal/compress", "/internal/mcapfile", "/internal/robdef"},
	{"/format"},
	{"/internal/carry", "/internal/textenc", "/internal/payload", "/internal/logfile", "/internal/terminal"},
	{"/v2", "/v4", "/flex", "/yamlview", "/jsonl", "/pva", "/tangence", "/internal/imaging"},
	{"/internal/fields", "/internal/framing", "/internal/pipeline"},
	{"/internal/expr", "/internal/spool"},
	{"/internal/stage", "/internal/source", "/internal/sink"},
	{"/internal/rowstage"},
	{"/internal/table"},
	{""},
	{"/capture", "/mcap", "/migrate", "/export", "/export/csv", "/export/parquet", "/export/npz", "/export/mcap", "/export/png", "/export/svg"},
	{"/all", "/internal/suite"},
	{"/conformance"},
	{"/internal/testutil"},
	{"/cmd/rrconv", "/examples", "/tools"},
}

const module = "github.com/rrconv/rrconv"

// findLayer returns the directory that a package belongs to, and its layer. A new export is beside the others.
func findLayer(path string) (directory string, layer int) {
	below := strings.TrimPrefix(path, module)
	layer = -1
	for i, directories := range layers {
		for _, f := range directories {
			if (below == f || f != "" && strings.HasPrefix(below, f+"/")) && len(f) >= len(directory) {
				directory, layer = f, i
			}
		}
	}
	return directory, layer
}

func TestImportsPointDown(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	for line := range strings.Lines(string(testutil.Run(t, nil, "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./..."))) {
		paths := strings.Fields(line)
		own, ownLayer := findLayer(paths[0])
		seen[own] = true
		if ownLayer < 0 {
			t.Errorf("%s is in no layer", paths[0])
		}
		for _, imported := range paths[1:] {
			if directory, layer := findLayer(imported); strings.HasPrefix(imported, module) && directory != own && layer >= ownLayer {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
	for _, directory := range slices.Concat(layers...) {
		if !seen[directory] {
			t.Errorf("%q has no package", directory)
		}
	}
}

func TestAProgramThatOnlyReadsLogsLinksNoExport(t *testing.T) {
	t.Parallel()
	linked := string(testutil.Run(t, nil, "go", "list", "-deps", "."))
	for _, heavy := range []string{"parquet-go", "protobuf", "gopacket", "cobra"} {
		if strings.Contains(linked, heavy) {
			t.Errorf("the root package links %s", heavy)
		}
	}
}
