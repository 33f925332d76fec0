package rrconv_test

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

// These test the formats whose frames depend on earlier ones, and have little or no magic.

func eachStatefulForm(t *testing.T, test func(t *testing.T, f form)) {
	t.Helper()
	eachFormThat(t, func(f rrconv.Format) bool { return !f.Stateless }, test)
}

func TestARealStreamCutAnywhereIsALostTail(t *testing.T) {
	t.Parallel()
	eachStatefulForm(t, func(t *testing.T, f form) {
		for _, path := range testutil.Glob(t, testutil.CorpusPath(f.Name+"/*"+f.Extensions[0])) {
			data := testutil.ReadFile(t, path)
			complete := readStrictly(f.Name, data)
			for cut := 1; cut < len(data) && complete.err == nil; cut += 1 + len(data)/300 + len(data)/30_000*2000 {
				t, got := caseOf(t, "%s cut at %d", filepath.Base(path), cut), readStrictly(f.Name, data[:cut])
				if got.err != nil || !f.endsBetweenFrames(data[:cut]) {
					got.damage(t, rrconv.DamageCut)
				}
				testutil.SameMessages(t, got.messages, complete.messages[:len(got.messages)])
			}
		}
	})
}

func TestAFalseSizeInAStreamIsNoTail(t *testing.T) {
	t.Parallel()
	eachStatefulForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		for _, bad := range []int{9, 48} {
			for _, size := range []uint32{20, 3000, 0x01000001, 1<<31 - 1} {
				t, data := caseOf(t, "a size of %d in message %d", size, bad+1), bytes.Clone(log.data)
				frame := data[log.bounds[bad]:]
				if f.Name == "tangence" {
					binary.BigEndian.PutUint32(frame[1:], size)
				} else {
					binary.LittleEndian.PutUint32(frame[4:], size)
				}
				readStrictly(f.Name, data).damage(t, rrconv.DamageCorrupt)
				got := readRecovering(f.Name, data)
				got.skippedOnly(t, log.bounds[bad], log.bounds[bad+1])
				testutil.SameMessages(t, got.messages, log.without(bad))
			}
		}
	})
}

func TestACutFrameInAStreamIsDropped(t *testing.T) {
	t.Parallel()
	eachStatefulForm(t, func(t *testing.T, f form) {
		log := f.write(t, frames(3, 1000))
		for missing := 1; missing < 900; missing++ {
			t, data := caseOf(t, "without %d bytes", missing), slices.Concat(log.data[:log.bounds[2]-missing], log.data[log.bounds[2]:])
			readStrictly(f.Name, data).damage(t, rrconv.DamageCorrupt)
			testutil.SameMessages(t, readRecovering(f.Name, data).messages, log.without(1))
		}
	})
}

func TestRecoveryInAStreamWarnsOfStaleValues(t *testing.T) {
	t.Parallel()
	eachStatefulForm(t, func(t *testing.T, f form) {
		log, notices := f.rewrite(t, "state.rr2"), ""
		data := slices.Concat(log.data[:log.bounds[9]], bytes.Repeat([]byte{0xff}, 50), log.data[log.bounds[10]:])
		readFrom(bytes.NewReader(data), rrconv.ReadOptions{Format: f.Name, Notify: func(n rrconv.Notice) { notices += n.Text }}, true)
		if !strings.HasPrefix(notices, "message 10: later messages may depend on what was skipped") {
			t.Errorf("the notices are %q", notices)
		}
	})
}

func TestRecoveryInAStreamIsLinear(t *testing.T) {
	t.Parallel()
	eachStatefulForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		for _, period := range []int{67, 999} {
			garbage := bytes.Repeat(log.data[log.bounds[9]:][:period], 1<<20/period)
			var work int
			got := readFrom(bytes.NewReader(slices.Concat(log.data[:log.bounds[9]], garbage, log.data[log.bounds[9]:])), metered(f.Format, &work), true)
			if got.err != nil || work > 200<<20 {
				t.Fatalf("period %d: %d units of work, then %v", period, work, got.err)
			}
			last := got.messages[max(len(got.messages)-41, 0):]
			testutil.SameMessages(caseOf(t, "period %d", period), last, log.messages[9:])
		}
	})
}
