# What the manual's commands find around them. The test reads this before each one, and calls provide with its text.

# provide makes the inputs that a command names and that are not there yet.
provide() {
	local name
	for name in $1; do
		# The name after the input of a conversion is its output.
		[[ -e $name || $1 =~ convert\ (--recover\ )?[^\ ]+\ $name($|\ +[-#|]) ]] || make_input "$name"
	done
}

make_input() {
	local rr=$CORPUS/rr
	case $1 in
	testdata/*) ln -s "$ROOT/testdata" . ;;
	run.rr2) cp "$rr/state.rr2" "$1" ;;
	run.rr4) rrconv convert "$rr/session.robtap" "$1" --exclude robot/wrist 2>/dev/null ;;
	force.rflx) rrconv convert "$rr/session.robtap" "$1" --topic robot/wrist 2>/dev/null ;;
	run.robtap) cp "$rr/session.robtap" "$1" ;;
	rig.robdef) cp "$rr/session.robdef" "$1" ;;
	traffic.pcap) cp "$CORPUS/captures/session.pcap" "$1" ;;
	bag.mcap) cp "$ROOT/mcap/testdata/zstd.mcap" "$1" ;;
	ioc.pva) cp "$CORPUS/pva/ntscalar-le.server.pva" "$1" ;;
	server.tng) cp "$CORPUS/tangence/objects.server.tng" "$1" ;;
	adapter.py | adapter.py\') cp -R "$ROOT/examples/adapter/." . ;;
	damaged.rr2) { head -c 11792 "$rr/state.rr2" && printf XXXX && tail -c +11797 "$rr/state.rr2"; } >"$1" ;;
	edited.yaml)
		rrconv cat "$rr/state.rr2" --message 1-9,11- |
			awk '/^---/ { n++ } n == 8 { sub(/name: seqno/, "name: count") } n == 11 && /command_mode/ { sub(/: 3/, ": 4") } 1' >"$1"
		;;
	archive/) mkdir archive && cp "$rr/camera.rr2" archive ;;
	recordings)
		mkdir recordings
		cp "$rr"/{camera.rr2,state.rr2,types.rr2,v4only.rr4} recordings
		head -c 30000 "$rr/state.rr2" >recordings/cut.rr2
		echo "Tuesday run" >recordings/notes.txt
		;;
	recordings-v4 | recordings-v4/*)
		[[ $line == *migrate* || -e recordings-v4 ]] || { make_input recordings && { rrconv migrate recordings recordings-v4 2>/dev/null || [ $? = 3 ]; }; }
		;;
	esac
}

# These stand in for the user's own programs. The test itself serves the node's tap.
EDITOR=true
sudo() { "$@"; }
my_driver() { :; }
recorder() { cat "$CORPUS/rr/state.rr2"; }
tcpdump() {
	while [ "$1" != -w ]; do shift; done
	if [ "$2" = - ]; then cat "$CORPUS/captures/session.pcap"; else cp "$CORPUS/captures/session.pcap" "$2"; fi
}

# go builds in the clone, and runs here. "go test" is this very run.
go() {
	case $1 in
	run) command go build -C "$ROOT" -buildvcs=false -o "$PWD/built" "$2" && ./built "${@:3}" ;;
	install) GOBIN=$PWD/bin command go install -C "$ROOT" -buildvcs=false "$2" && test -x bin/rrconv ;;
	test) ;;
	*) return 1 ;;
	esac
}

# A command that follows a file gets its Ctrl-C once it has printed something. The whole conformance suite has tests of its own.
rrconv() {
	case " $* " in
	*" --follow "*)
		env rrconv "$@" >followed &
		until [ -s followed ]; do kill -0 $! && sleep 0.02 || return; done
		kill -TERM $! && wait $!
		;;
	" conformance " | " conformance --exec rrconv conformance --subject " | " conformance --exec python3 adapter.py ")
		command rrconv "$@" --run '^rr/floats:v2:v4'
		;;
	*) command rrconv "$@" ;;
	esac
}
