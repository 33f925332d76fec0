package logfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/disk"
)

// tapPrefix starts the name of an input that is a running node's tap.
const tapPrefix, socketExtension = "tap:", ".sock"

// tapDirectories returns where Robot Raconteur nodes put their taps, with those that this user's nodes use first.
func tapDirectories(system string, uid int, getenv func(string) string) []string {
	runDirectories := []string{userRunDirectory(system, uid, getenv), filepath.Join(systemRunDirectory(system, getenv), "root")}
	if uid == 0 {
		slices.Reverse(runDirectories)
	}
	var directories []string
	for _, directory := range runDirectories {
		if directory != "" {
			directories = append(directories, filepath.Join(directory, "tap", "all"))
		}
	}
	return directories
}

// userRunDirectory returns "" if there is none. Nodes run by root use none, so root searches only a directory named by an
// environment variable: any user could have created the one under /tmp.
func userRunDirectory(system string, uid int, getenv func(string) string) string {
	switch {
	case getenv("ROBOTRACONTEUR_USER_RUN_DIR") != "":
		return getenv("ROBOTRACONTEUR_USER_RUN_DIR")
	case system == "windows":
		return filepath.Join(cmp.Or(getenv("ROBOTRACONTEUR_USER_LOCALAPPDATA"), getenv("LOCALAPPDATA")), "RobotRaconteur", "run")
	case system != "darwin" && getenv("XDG_RUNTIME_DIR") != "":
		return filepath.Join(getenv("XDG_RUNTIME_DIR"), "robotraconteur")
	case uid == 0 || system == "darwin" && getenv("TMPDIR") == "":
		return ""
	case system == "darwin":
		return filepath.Join(getenv("TMPDIR"), "..", "C", "robotraconteur")
	}
	return "/tmp/robotraconteur-run-" + strconv.Itoa(uid)
}

func systemRunDirectory(system string, getenv func(string) string) string {
	switch {
	case getenv("ROBOTRACONTEUR_SYSTEM_RUN_DIR") != "":
		return getenv("ROBOTRACONTEUR_SYSTEM_RUN_DIR")
	case system == "windows":
		return filepath.Join(cmp.Or(getenv("ROBOTRACONTEUR_SYSTEM_PROGRAMDATA"), getenv("ProgramData")), "RobotRaconteur", "run")
	}
	return getenv("ROBOTRACONTEUR_SYSTEM_PREFIX") + "/var/run/robotraconteur"
}

// dialTap connects to the first tap of this name on which a node listens.
func dialTap(ctx context.Context, name string) (net.Conn, fs.FileInfo, error) {
	directories := tapDirectories(runtime.GOOS, os.Getuid(), os.Getenv)
	var dialErr error
	for i := 0; i < len(directories) && name == filepath.Base(name); i++ {
		path := filepath.Join(directories[i], name+socketExtension)
		info, err := os.Stat(path)
		if err == nil {
			var conn net.Conn
			if conn, err = dial(ctx, path); err == nil {
				return conn, info, nil
			}
		}
		if dialErr == nil && !errors.Is(err, fs.ErrNotExist) {
			dialErr = fmt.Errorf("%s: %w", path, disk.WithoutPath(err))
		}
	}
	taps := listTaps(directories)
	switch others := slices.DeleteFunc(taps, func(tap string) bool { return tap == tapPrefix+name }); {
	case dialErr != nil && len(others) > 0:
		return nil, nil, fmt.Errorf("%w; the other taps are %s", dialErr, strings.Join(others, ", "))
	case dialErr != nil:
		return nil, nil, dialErr
	case len(others) > 0:
		return nil, nil, fmt.Errorf("there is no such tap: choose from %s", strings.Join(others, ", "))
	}
	return nil, nil, fmt.Errorf("there is no tap in %s: start the node with --robotraconteur-local-tap-enable=true "+
		"--robotraconteur-local-tap-name=NAME", strings.Join(directories, " or "))
}

func listTaps(directories []string) (taps []string) {
	for _, directory := range directories {
		entries, _ := os.ReadDir(directory) // an unreadable directory has no usable tap
		for _, entry := range entries {
			if name, ok := strings.CutSuffix(entry.Name(), socketExtension); ok {
				taps = append(taps, tapPrefix+name)
			}
		}
	}
	slices.Sort(taps)
	return slices.Compact(taps)
}
