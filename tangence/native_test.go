package tangence_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestCorpusRoundTripsExactly(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "tangence/*.tng", "", func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		messages, notices := read(t, data)
		for _, m := range messages {
			if problems := m.Validate(); problems != nil {
				t.Error(problems)
			}
		}
		if (notices != "") != (filepath.Base(path) == "borrowed.client.tng") {
			t.Errorf("the notices are %q", notices)
		}
		back := writeNative(t, messages...)
		if filepath.Base(path) != "idclash.server.tng" {
			testutil.SameBytes(t, back, data)
		}
	})
}

func TestPerlReadsCorpusAfterRoundTrip(t *testing.T) {
	t.Parallel()
	for suffix, flags := range map[string][]string{".expected.jsonl": nil, ".objects.jsonl": {"--objects"}} {
		testutil.EachFile(t, "tangence/*"+suffix, "", func(t *testing.T, path string) {
			data := testutil.ReadFile(t, strings.TrimSuffix(path, suffix)+".tng")
			data = testutil.Through(t, data, format, "v4", "flex", format)
			testutil.SameBytes(t, []byte(perlReads(t, data, flags...)), testutil.ReadFile(t, path))
		})
	}
}

func TestConflictingIDsAreReadAndRepaired(t *testing.T) {
	t.Parallel()
	messages := stream(t, "idclash.server")
	if name := messages[3].Find("value").TypeName; name != "Shed.Label" {
		t.Errorf("struct 1 is %s outside a class", name)
	}
	if messages[4].Find("definitions/0/members/properties/teeth/dimension") == nil {
		t.Error("struct 1 is not the built-in one inside a class")
	}
	for _, flags := range [][]string{nil, {"--keep-builtins"}} {
		got := perlReads(t, writeNative(t, messages...), flags...)
		testutil.SameBytes(t, []byte(got), testutil.Corpus(t, "tangence/idclash.server.intended.jsonl"))
	}
}

func TestBorrowedRecordsKeepTheirValues(t *testing.T) {
	t.Parallel()
	want := model.Struct("arg0", "tangence.Undefined1", model.String("0", "rake"), model.Numbers[uint8]("1", 12))
	if got := stream(t, "borrowed.client")[4].Find("arg0"); !got.Equal(&want) {
		t.Errorf("got %v", got)
	}
}

// withoutSynthetic returns the lines that the Perl reader printed, less the writer's own MSG_DESTROY.
func withoutSynthetic(printed string) []string {
	return slices.DeleteFunc(slices.Collect(strings.Lines(printed)), func(line string) bool {
		return strings.Contains(line, `"rrconv1.added"`)
	})
}

func TestPerlReadsAFilteredStream(t *testing.T) {
	t.Parallel()
	for name, dropped := range map[string][][]int{
		"objects.server": {{0}, {1, 2}, {5}, {10}, {14}, {5, 10}, {5, 14}},
		"objects.client": {{16}},
		"props.server":   {{31}},
	} {
		expected := withoutSynthetic(string(testutil.Corpus(t, "tangence/"+name+".expected.jsonl")))
		for _, drop := range dropped {
			messages, want := stream(t, name), slices.Clone(expected)
			for _, i := range slices.Backward(drop) {
				messages, want = slices.Delete(messages, i, i+1), slices.Delete(want, i, i+1)
			}
			if got := withoutSynthetic(perlReads(t, writeNative(t, messages...))); !slices.Equal(got, want) {
				t.Errorf("%s without %v:\n%s", name, drop, got)
			}
		}
	}
}

func TestPerlReadsAStreamWithoutOneDefinition(t *testing.T) {
	t.Parallel()
	for i := range stream(t, "objects.server")[5].Find("definitions").Children {
		messages := stream(t, "objects.server")
		list := messages[5].Find("definitions")
		isClass := list.Children[i].TypeName == "tangence.Class"
		*list = model.List(list.Name, slices.Delete(list.Children, i, i+1)...)
		data := writeNative(t, messages...)
		testutil.SameBytes(t, []byte(perlReads(t, data)), testutil.Corpus(t, "tangence/objects.server.expected.jsonl"))
		if isClass {
			got := perlReads(t, data, "--objects")
			testutil.SameBytes(t, []byte(got), testutil.Corpus(t, "tangence/objects.server.objects.jsonl"))
		}
	}
}

func TestEachMessageRoundTripsAlone(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"objects.server", "objects.client", "props.server", "idclash.server"} {
		for _, m := range stream(t, name) {
			writeNative(t, m)
		}
	}
}

func TestEditsRoundTrip(t *testing.T) {
	t.Parallel()
	messages := stream(t, "objects.server")
	messages[5].Find("definitions/4/smashed/flag").Data = []byte("Norge")
	*messages[14].Find("value/legs/0/lat") = model.Numbers("lat", 1.25)
	messages[8].Entries[0].Path = "object300"
	data := writeNative(t, messages...)
	if bytes.Contains(data, []byte("Ísland")) {
		t.Error("the old value is still there")
	}
	contains(t, perlReads(t, data, "--objects"), `"flag":"Norge"`)
	contains(t, perlReads(t, data), `"lat":1.25`, `[300,"flag",1,`)
}
