package suite

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/rrconv/rrconv/internal/humanize"
)

// The nonzero exit codes of the implementation under test.
const (
	exitRefused = 1
	// exitDamaged is how `rrconv convert` rejects a truncated pipe, so that a thin wrapper around it can be tested too.
	exitDamaged = 3
	// exitUnsupported means that the implementation does not support this case.
	exitUnsupported = 77
)

const (
	maxOutputSize = 32 << 20
	// maxStderrTail is the number of trailing bytes of standard error kept for the report.
	maxStderrTail = 300
	// pipeCloseTimeout is how long child processes may keep the pipes open after the command has exited.
	pipeCloseTimeout = 2 * time.Second
)

var (
	errRefused        = errors.New("refused")
	errTimeout        = errors.New("timed out")
	errOutputTooLarge = fmt.Errorf("more than %d MiB of output", maxOutputSize>>20)
)

// Command runs another implementation, directly and not through a shell.
type Command struct {
	words   []string
	timeout time.Duration
}

// NewCommand splits a command line into words, and makes sure that its program can be found.
func NewCommand(line string, timeout time.Duration) (*Command, error) {
	words, err := splitWords(line, runtime.GOOS != "windows")
	if err != nil {
		return nil, err
	}
	if len(words) == 0 {
		return nil, errors.New("the command is empty")
	}
	if words[0], err = exec.LookPath(words[0]); err != nil {
		return nil, err
	}
	return &Command{words, timeout}, nil
}

// convert runs the command on one input, and returns its output if it exits with 0.
func (c *Command) convert(ctx context.Context, from, to string, input []byte) ([]byte, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	timer := time.AfterFunc(c.timeout, func() { stop(fmt.Errorf("%w after %v", errTimeout, c.timeout)) })
	defer timer.Stop()

	cmd := exec.CommandContext(ctx, c.words[0], slices.Concat(c.words[1:], []string{from, to})...)
	output, stderr := &boundedOutput{overflow: stop}, &tailBuffer{}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(input), output, stderr
	cmd.WaitDelay, cmd.Cancel = pipeCloseTimeout, func() error { return killProcessGroup(cmd.Process) }
	setProcessGroup(cmd)
	err := cmd.Run()
	if errors.Is(err, exec.ErrWaitDelay) {
		_ = killProcessGroup(cmd.Process) // its children may have ended since
		return nil, errors.New("it ended, but left a process that holds its output open")
	}
	if cause := context.Cause(ctx); cause != nil {
		return nil, cause
	}
	if err == nil {
		return output.data, nil
	}
	switch cmd.ProcessState.ExitCode() {
	case exitRefused, exitDamaged:
		return nil, fmt.Errorf("%w%s", errRefused, stderr)
	case exitUnsupported:
		return nil, skipError("not supported" + stderr.String())
	}
	return nil, fmt.Errorf("crashed with %w%s", err, stderr)
}

type boundedOutput struct {
	data     []byte
	overflow func(error)
}

func (b *boundedOutput) Write(p []byte) (int, error) {
	if len(b.data)+len(p) > maxOutputSize {
		b.overflow(errOutputTooLarge)
		return 0, errOutputTooLarge
	}
	b.data = append(b.data, p...)
	return len(p), nil
}

// tailBuffer keeps the end of what is written to it, which is where a traceback names its cause.
type tailBuffer struct{ text []byte }

func (l *tailBuffer) Write(p []byte) (int, error) {
	l.text = append(l.text, p[max(len(p)-maxStderrTail, 0):]...)
	l.text = l.text[max(len(l.text)-maxStderrTail, 0):]
	return len(p), nil
}

func (l *tailBuffer) String() string {
	if text := strings.Join(strings.Fields(string(l.text)), " "); text != "" {
		return ": " + humanize.Escape(text)
	}
	return ""
}

// splitWords splits a command line at blanks outside quotes, as a POSIX shell does, but expands
// nothing. Without escapes a backslash is an ordinary character, as paths on Windows need.
func splitWords(line string, escapes bool) ([]string, error) {
	var (
		words   []string
		word    []byte
		inWord  bool
		closing byte // the quote that is open, if any
	)
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\' && escapes && i+1 < len(line) && isEscaped(line[i+1], closing):
			i++
			word, inWord = append(word, line[i]), true
		case closing != 0 && c == closing:
			closing = 0
		case closing == 0 && (c == '\'' || c == '"'):
			closing, inWord = c, true
		case closing == 0 && strings.IndexByte(" \t\r\n", c) >= 0:
			if inWord {
				words = append(words, string(word))
			}
			word, inWord = word[:0], false
		default:
			word, inWord = append(word, c), true
		}
	}
	if closing != 0 {
		return nil, errors.New("a quote in the command is not closed")
	}
	if inWord {
		words = append(words, string(word))
	}
	return words, nil
}

// isEscaped reports whether a backslash before c, inside this quote, only makes c literal.
func isEscaped(c, quote byte) bool {
	return quote == 0 || quote == '"' && strings.IndexByte("\"\\$`", c) >= 0
}
