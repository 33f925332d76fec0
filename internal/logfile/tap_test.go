package logfile

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTapDirectories(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		system   string
		uid      int
		env      string
		expected string
	}{
		{"linux", 1000, "", "/tmp/robotraconteur-run-1000 /var/run/robotraconteur/root"},
		{"linux", 0, "TMPDIR=/tmp", "/var/run/robotraconteur/root"},
		{"darwin", 0, "TMPDIR=/tmp/T", "/var/run/robotraconteur/root"},
		{"linux", 0, "ROBOTRACONTEUR_USER_RUN_DIR=/u ROBOTRACONTEUR_SYSTEM_RUN_DIR=/s ROBOTRACONTEUR_SYSTEM_PREFIX=/p", "/s/root /u"},
		{"linux", 1000, "XDG_RUNTIME_DIR=/x ROBOTRACONTEUR_SYSTEM_PREFIX=/p/", "/x/robotraconteur /p/var/run/robotraconteur/root"},
		{"darwin", 501, "TMPDIR=/v/T/ XDG_RUNTIME_DIR=/x", "/v/C/robotraconteur /var/run/robotraconteur/root"},
		{"windows", -1, "LOCALAPPDATA=/l ProgramData=/d", "/l/RobotRaconteur/run /d/RobotRaconteur/run/root"},
		{"windows", -1, "LOCALAPPDATA=/l ROBOTRACONTEUR_USER_LOCALAPPDATA=/m ROBOTRACONTEUR_SYSTEM_PROGRAMDATA=/e", "/m/RobotRaconteur/run /e/RobotRaconteur/run/root"},
	} {
		directories := tapDirectories(c.system, c.uid, func(name string) string {
			_, value, _ := strings.Cut(" "+c.env, " "+name+"=")
			value, _, _ = strings.Cut(value, " ")
			return value
		})
		if got := strings.ReplaceAll(filepath.ToSlash(strings.Join(directories, " ")), "/tap/all", ""); got != c.expected {
			t.Errorf("%s, user %d, %s: got %s", c.system, c.uid, c.env, got)
		}
	}
}
