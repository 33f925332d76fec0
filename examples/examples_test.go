package examples_test

import (
	"archive/zip"
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

var sourceTree = flag.String("source-tree", "..", "the directory that holds the examples/ and docs/ to test, such as those of a release")

// buildInUserModule builds the examples, the manual's code and testdata/api.go in a separate module, which cannot import
// internal packages, and without cgo. It changes the working directory to that module.
func buildInUserModule(t *testing.T) {
	root, dir := testutil.Root(), t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "src"), os.DirFS(*sourceTree+"/examples")); err != nil {
		t.Fatal(err)
	}
	const modulePath = "github.com/rrconv/rrconv"
	goMod := strings.Replace(string(testutil.ReadFile(t, "../go.mod")), modulePath, "example.com/user", 1)
	for name, data := range map[string][]byte{"go.mod": []byte(goMod), "go.sum": testutil.ReadFile(t, "../go.sum")} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	generated := fstest.MapFS{"manual/main.go": {Data: manualProgram(t)}, "api/api.go": {Data: testutil.ReadFile(t, "testdata/api.go")}}
	if err := os.CopyFS(filepath.Join(dir, "src"), generated); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	t.Setenv("CGO_ENABLED", "0")
	testutil.Run(t, nil, "go", "mod", "edit", "-require", modulePath+"@v0.0.0", "-replace", modulePath+"="+root)
	testutil.Run(t, nil, "go", "build", "./src/api")
	testutil.Run(t, nil, "go", "build", "-buildvcs=false", "-o", dir, "./src/joints", "./src/build", "./src/edit", "./src/format", "./src/zip", "./src/manual")
}

// manualProgram returns a program that runs each piece of Go in the manual on the log that it is given.
func manualProgram(t *testing.T) []byte {
	program := string(testutil.ReadFile(t, *sourceTree+"/examples/testdata/manual.go"))
	for _, page := range testutil.Glob(t, *sourceTree+"/docs/*.md") {
		for _, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllSubmatch(testutil.ReadFile(t, page), -1) {
			switch code := string(block[1]); {
			case strings.HasPrefix(code, "package "):
				if !strings.HasSuffix(string(testutil.ReadFile(t, *sourceTree+"/examples/joints/main.go")), code) {
					t.Errorf("the program in %s is not examples/joints", page)
				}
			case strings.HasPrefix(code, "func "):
				program += code
			default:
				program += "var _ = run(func() error {\n" + code + "return nil\n})\n"
			}
		}
	}
	return []byte(program)
}

func TestExamples(t *testing.T) {
	sample := filepath.Join(testutil.Root(), "testdata", "sample.rr2")
	log := testutil.ReadFile(t, sample)
	buildInUserModule(t)

	lines := strings.Split(string(testutil.Run(t, nil, "./joints", sample)), "\n")
	if expected := "[-0.000 1.262 1.364 0.212 -1.135 -1.438 -0.419] [-0.530 -0.671 -0.195]"; len(lines) != 51 || lines[0] != expected {
		t.Errorf("joints prints %d lines, the first of which is %q", len(lines)-1, lines[0])
	}

	if text := testutil.Run(t, nil, "./manual", testutil.CorpusPath("rr/session.robtap")); !bytes.Contains(text, []byte("[-0.000137")) {
		t.Errorf("the manual's code prints %.300q", text)
	}

	testutil.Run(t, nil, "./build")
	for _, name := range []string{"pose.rr4", "pose.rflx", "pose.yaml"} {
		testutil.SameBytes(t, testutil.Through(t, testutil.ReadFile(t, name), "", "v2"), testutil.ReadFile(t, "pose.rr2"))
	}

	edited := testutil.Decode(t, "v4", testutil.Run(t, log, "./edit"))
	if degrees, err := model.At[float64](edited[0].Find("packet/joint_position"), 1); err != nil || int(degrees) != 72 {
		t.Errorf("edit gives %v degrees: %v", degrees, err)
	}
	pose := edited[0].Find("packet/kin_chain_tcp")
	if x, _ := model.At[float64](pose, 4); int(x) != -529 || pose.TypeName != "com.robotraconteur.geometry.Pose" {
		t.Errorf("edit gives a %v %s at %v mm", pose.Type, pose.TypeName, x)
	}

	if text := testutil.Run(t, log, "./format"); bytes.Count(text, []byte("\n52524143")) != 49 {
		t.Errorf("format prints %.100q", text)
	}

	testutil.Run(t, nil, "./zip", sample, "sample.zip")
	testutil.Run(t, nil, "./zip", "sample.zip", "back.rr2")
	testutil.SameBytes(t, testutil.ReadFile(t, "back.rr2"), log)
	archive, err := zip.OpenReader("sample.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	if len(archive.File) != 50 || archive.Comment != "from "+sample {
		t.Errorf("the archive has %d files and the comment %q", len(archive.File), archive.Comment)
	}
}
