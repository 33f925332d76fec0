package main

import (
	"encoding/hex"
	"errors"
	"flag"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

var update = flag.Bool("update", false, "rewrite the expected output in the scripts")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"rrconv": main}) }

// TestScripts runs every transcript in testdata/script. $CORPUS is testdata/corpus, and $ROOT the
// module's top directory. Besides testscript's own commands there are:
//
//	exits CODE PROGRAM ARG...   run a program, which must end with exactly this code
//	unhex FILE HEX...           write bytes to a file
//	slice OUT IN FROM:TO...     write ranges of a file's bytes; either end may be omitted, or negative
//	overwrite FILE OFFSET HEX   change bytes in a file, or add to its end
//	same A B                    compare two binary files
//	files DIR NAME...           a directory must hold exactly these names
//	events LOG TABLE            write a v4 log from lines of SECONDS MEMBER NAME=VALUE...; see [eventOf]
func TestScripts(t *testing.T) { runScripts(t, "testdata/script") }

func runScripts(t *testing.T, dir string) {
	testscript.Run(t, testscript.Params{
		Dir:           dir,
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("CORPUS", testutil.CorpusPath(""))
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each command would wait a second under -race
			env.Setenv("ROOT", testutil.Root())
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":     scriptCommand(2, scriptExits),
			"unhex":     scriptCommand(1, scriptUnhex),
			"slice":     scriptCommand(3, scriptSlice),
			"overwrite": scriptCommand(3, scriptOverwrite),
			"same":      scriptCommand(2, scriptSame),
			"files":     scriptCommand(1, scriptFiles),
			"events":    scriptCommand(2, scriptEvents),
		},
	})
}

func scriptCommand(minArgs int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < minArgs {
			ts.Fatalf("the command takes no ! and at least %d arguments", minArgs)
		}
		run(ts, args)
	}
}

func scriptExits(ts *testscript.TestScript, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func scriptUnhex(ts *testscript.TestScript, args []string) {
	data, err := hex.DecodeString(strings.Join(args[1:], ""))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}

func scriptSlice(ts *testscript.TestScript, args []string) {
	data := ts.ReadFile(args[1])
	offset := func(text string, absent int) int {
		if text == "" {
			return absent
		}
		n, err := strconv.Atoi(text)
		ts.Check(err)
		if n < 0 {
			return len(data) + n
		}
		return n
	}
	var out []byte
	for _, span := range args[2:] {
		from, to, _ := strings.Cut(span, ":")
		out = append(out, data[offset(from, 0):offset(to, len(data))]...)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), out, 0o666))
}

func scriptOverwrite(ts *testscript.TestScript, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	offset, err := strconv.Atoi(args[1])
	ts.Check(err)
	patch, err := hex.DecodeString(strings.Join(args[2:], ""))
	ts.Check(err)
	data = slices.Replace(data, offset, min(offset+len(patch), len(data)), patch...)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}

func scriptSame(ts *testscript.TestScript, args []string) {
	if a, b := ts.ReadFile(args[0]), ts.ReadFile(args[1]); a != b {
		ts.Fatalf("%s (%d bytes) and %s (%d bytes) differ", args[0], len(a), args[1], len(b))
	}
}

func scriptFiles(ts *testscript.TestScript, args []string) {
	entries, err := os.ReadDir(ts.MkAbs(args[0]))
	ts.Check(err)
	var got []string
	for _, entry := range entries {
		if entry.Name() != ".tmp" { // testscript's own
			got = append(got, entry.Name())
		}
	}
	if expected := slices.Sorted(slices.Values(args[1:])); !slices.Equal(got, expected) {
		ts.Fatalf("%s holds %q, want %q", args[0], got, expected)
	}
}

func scriptEvents(ts *testscript.TestScript, args []string) {
	var log []byte
	encoder := v4.NewEncoder(v4.Options{})
	for line := range strings.Lines(ts.ReadFile(args[1])) {
		m, err := eventOf(strings.Fields(line))
		ts.Check(err)
		log, err = encoder.Append(log, m)
		ts.Check(err)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), log, 0o666))
}

// eventOf makes an event on lab/MEMBER, so many seconds after 1970. The names from and to give its nodes.
// Any other is a field: an int64, a double or a string, whichever its value can be.
func eventOf(words []string) (*model.Message, error) {
	seconds, err := strconv.ParseFloat(words[0], 64)
	m := testutil.Event(words[1], seconds)
	for _, word := range words[2:] {
		name, value, _ := strings.Cut(word, "=")
		node := uuid.NewSHA1(uuid.Nil, []byte(value))
		switch name {
		case "from":
			m.Sender, m.SenderName = node, value
		case "to":
			m.Receiver, m.ReceiverName = node, value
		default:
			m.Entries[0].Elements = append(m.Entries[0].Elements, fieldOf(name, value))
		}
	}
	return m, err
}

func fieldOf(name, value string) model.Element {
	if n, err := strconv.ParseInt(value, 10, 64); err == nil {
		return model.Numbers(name, n)
	}
	if x, err := strconv.ParseFloat(value, 64); err == nil {
		return model.Numbers(name, x)
	}
	return model.String(name, value)
}
