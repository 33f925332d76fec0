package main

import (
	"context"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// isLog selects the logs in a directory. Many text files have a log's extension, so only their content counts. A text file with
// an export's extension is an export, even if it parses as YAML.
func isLog(name string, head []byte) bool {
	named, isNamed := formats.ForFile(name)
	if isNamed && named.CanRead() && !named.Text {
		return true
	}
	found, ok := formats.Detect(head)
	return ok && found.CanRead() && (!found.Text || !isNamed || named.CanRead())
}

// expandDirectories replaces each directory in args with its logs. code is exitFailed if a directory has no log or is not fully
// readable.
func expandDirectories(ctx context.Context, args []string) (names []string, code int) {
	for _, arg := range logfile.ExpandWildcards(args) {
		if !logfile.IsSearchDirectory(arg) {
			names = append(names, arg)
			continue
		}
		logs, searchCode := findLogs(ctx, arg)
		code = combineExitCodes(code, searchCode)
		if ctx.Err() != nil {
			return nil, code
		}
		for _, log := range logs {
			names = append(names, log.Name)
		}
	}
	return names, code
}

// findLogs returns the readable logs in directory, and prints a notice about the other files.
func findLogs(ctx context.Context, directory string) (readable []logfile.FoundLog, code int) {
	var exports []string
	found := logfile.FindLogs(ctx, directory, func(name string, head []byte) bool {
		if mcapfile.IsExport(head) {
			exports = append(exports, name)
			return false
		}
		return isLog(name, head)
	})
	logs, others := found.Logs, found.Others-len(exports)
	if err := ctx.Err(); err != nil {
		printError(err)
		return nil, exitFailed
	}
	printEach(exports, "%s: skipped, since rrconv made it from another log; name it to read it")
	printEach(found.Temporary, "skipped %s, which an unfinished run of rrconv has left; to read it, name it")
	if len(logs) == 0 {
		printNoticef("%s: the directory holds no log", directory)
		code = exitFailed
	} else if others > 0 {
		printNoticef("%s: skipped %s", directory, humanize.Count(others, "other file"))
	}
	for _, log := range logs {
		if log.Err != nil {
			printNoticef("%s: %v", log.Name, log.Err)
			code = exitFailed
		} else {
			readable = append(readable, log)
		}
	}
	return readable, code
}
