package main

import (
	"cmp"
	"io"
	"os"

	"github.com/rrconv/rrconv/internal/testutil"
)

// row is a command that is timed in turns with another.
//
// Each is the arguments of rrconv. After "old" they are those of the release, and after "!" another program
// and its own, which is omitted if it is not installed. {NAME} represents an input, and {out} for an empty
// directory. An input after "|" is fed through a pipe.
type row struct {
	name, command string
	kind          testutil.Kind
	// against is what the command is compared with, and may be empty. baseline indicates that in words.
	against, baseline string
	// minSpeedup is the required speedup over against, or 0.
	minSpeedup float64
	// maxMiB is the memory limit in MiB, or 0.
	maxMiB int64
}

// path is a row for each log, which must be no slower than in the release.
type path struct {
	name, command string
	// logs is how many of testutil.Kinds it is measured on.
	logs int
}

const (
	pathMemory, jobMemory = 64, 150

	release   = "d7ffe1a"
	oneSecond = " --since 20s --until 21s"
	toV4      = "convert {v2} - --to v4"
	bothToV4  = "convert {both} - --to v4"
	allOfABag = "convert {bag} {out}/tables/ --to parquet"
)

var paths = []path{
	conversion("v2", "v4", 3),
	conversion("v4", "v2", 3),
	conversion("v2", "flex", 3),
	conversion("flex", "v4", 3),
	conversion("v2", "pva", 3),
	conversion("pva", "v4", 3),
	conversion("v2", "tangence", 3),
	conversion("tangence", "v4", 3),
	conversion("v2", "yaml", 3),
	conversion("yaml", "v2", 2),
	conversion("v2", "jsonl", 3),
	{"info", "info {v2}", 3},
	{"check", "check {v2}", 3},
}

func conversion(from, to string, logs int) path {
	return path{from + " → " + to, "convert {" + from + "} - --from " + from + " --to " + to, logs}
}

var jobs = []row{
	export("parquet", testutil.State, 2),
	export("npz", testutil.State, 2),
	export("mcap", testutil.State, 2),
	export("csv", testutil.State, 1.5),
	export("parquet", testutil.Pods, 1),
	export("npz", testutil.Pods, 1),
	export("mcap", testutil.Pods, 1),
	export("csv", testutil.Pods, 1),
	export("parquet", testutil.Camera, 4),
	export("npz", testutil.Camera, 1),
	export("mcap", testutil.Camera, 1),
	export("csv", testutil.Camera, 1),
	againstRelease("png", "convert {v2} {out}/ --to png", testutil.Camera, 2),
	againstRelease("svg", "convert {v2} {out}/log.svg --field packet.joint_position", testutil.State, 1),
	againstRelease("merge of 2 logs", "merge {v2} {v4} - --to v4", testutil.State, 2),
	againstRelease("merge of 200 logs", "merge {parts} - --to v4", testutil.State, 1),
	againstRelease("v2 → v4 from a pipe", "convert - - --to v4 | {v2}", testutil.State, 1.5),
	againstRelease("capture → v4", "convert {pcap} - --to v4", testutil.State, 1),
	againstRelease("split", "convert {v2} {out}/log.rr4 --split 10MB", testutil.State, 1),
	againstRelease("filter that keeps half", toV4+" --since 12s", testutil.State, 1),
	againstRelease("filter that keeps nothing", toV4+" --member other", testutil.State, 1),
	againstRelease("fields", "fields {v2}", testutil.State, 1),
	againstRelease("info --calls", "info --calls {v2}", testutil.State, 1),
	againstRelease("migrate", "migrate {v2} {out}/v4", testutil.State, 1),
	againstRelease("one second of a .rr4.zst of ten times the size", "convert {archive} - --to v4"+oneSecond, testutil.State, 20),
	againstRelease("version", "version", testutil.State, 1),
	{"--align → parquet", "convert {both} {out}/log.parquet --align robot/robot_state", testutil.State,
		"convert {both} {out}/tables/ --to parquet", "exporting both topics", 1 / 1.5, jobMemory},
	{"--where", bothToV4 + " --where packet.force.z>50", testutil.State, bothToV4, "v2 → v4", 1.0 / 3, jobMemory},
	{"--sort of a reversed log", "convert {reversed} - --to v4 --sort", testutil.State, "", "", 0, jobMemory},
	{"MCAP → parquet", allOfABag, testutil.State,
		"!" + cmp.Or(os.Getenv("RRCONV_PYTHON"), "python3") + " tools/speed/bag_to_parquet.py {bag} {out}", "rosbags and pyarrow",
		10, jobMemory},
	{"one second of MCAP → parquet", allOfABag + oneSecond, testutil.State, allOfABag, "all of it", 10, jobMemory},
	{
		"capture → v4, beside its peer", "convert {pcap} - --to v4", testutil.State, "!tshark -r {pcap} -q -z conv,tcp", "tshark",
		0, pathMemory,
	},
}

func export(format string, kind testutil.Kind, minSpeedup float64) row {
	return againstRelease(format, "convert {v2} {out}/log."+format, kind, minSpeedup)
}

func againstRelease(name, command string, kind testutil.Kind, minSpeedup float64) row {
	return row{name, command, kind, "old " + command, release, minSpeedup, jobMemory}
}

// generators write the inputs that rrconv cannot. {parts} is a directory of 200 pieces of {v2}, and any other
// input is {v2} converted to the format of its name.
var generators = map[string]func(dst io.Writer, kind testutil.Kind, size int) error{
	"v2":       testutil.WriteWorkload,
	"bag":      testutil.WriteBag,
	"both":     func(dst io.Writer, _ testutil.Kind, size int) error { return testutil.WriteTwoTopics(dst, size, false) },
	"reversed": func(dst io.Writer, _ testutil.Kind, size int) error { return testutil.WriteTwoTopics(dst, size, true) },
	"archive": func(dst io.Writer, kind testutil.Kind, size int) error {
		return testutil.WriteArchive(dst, kind, 10*size)
	},
	"pcap": func(dst io.Writer, kind testutil.Kind, size int) error {
		return testutil.WriteCapture(dst, kind, size, 1)
	},
}
