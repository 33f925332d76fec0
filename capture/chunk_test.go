package capture_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// transcript notes the messages and the damage of a capture in the order in which they come.
type transcript struct {
	result
	text    bytes.Buffer
	batched int
}

func (tr *transcript) note(line string) { fmt.Fprintln(&tr.text, len(tr.damage), line) }

func lineFor(r *format.Record) string {
	return fmt.Sprintf("%v %s %d %q", r.At, r.Format, r.Message.Entries[0].Request, r.Message.Metadata)
}

func (tr *transcript) Process(r *format.Record) error {
	tr.note(lineFor(r))
	return nil
}

func (tr *transcript) NewWorker() format.Worker { return &transcriptBatch{complete: tr} }

type transcriptBatch struct {
	complete *transcript
	lines    []string
}

func (b *transcriptBatch) Process(r *format.Record) error {
	b.lines = append(b.lines, lineFor(r))
	return nil
}

func (b *transcriptBatch) Commit() error {
	for _, line := range b.lines {
		b.complete.note(line)
	}
	b.complete.batched, b.lines = b.complete.batched+len(b.lines), nil
	return nil
}

func scanOn(t *testing.T, cores int, data []byte) *transcript {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	tr := new(transcript)
	r, err := tr.newReader(bytes.NewReader(data), model.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	err = r.Scan(t.Context(), tr)
	for _, d := range tr.damage {
		tr.note(fmt.Sprint(d.Kind, d.Length, d))
	}
	tr.note(fmt.Sprint(err, tr.notices, r.Position(), r.Source().(*capture.Source).Summary()))
	return tr
}

// TestCaptureIsDeterministicForAnyWorkerCount meets each trouble after a stretch that is long enough for the workers to start.
func TestCaptureIsDeterministicForAnyWorkerCount(t *testing.T) {
	valid := [][]byte{numbered(t, 0, make([]byte, 2500)), numbered(t, 1, make([]byte, 2000))}
	streamErr := bytes.Clone(valid[0])
	streamErr[10] = 0xff // the header's size
	startTLS := testutil.Encode(t, "v4", model.NewMessage(model.StreamOp, "", "STARTTLS"))
	for name, defect := range map[string]func(c *talk){
		"a broken frame":         func(c *talk) { c.send(server, streamErr, valid[0], streamErr) },
		"broken, and then a gap": func(c *talk) { c.send(server, streamErr).next[server] += 100 },
		"a gap in a message":     func(c *talk) { c.send(server, valid[0][:900]).next[server] += 100; c.send(server, valid[0][1000:]) },
		"no magic":               func(c *talk) { c.send(server, []byte("not a message")) },
		"a large frame":          func(c *talk) { c.sendCut(server, numbered(t, 2, make([]byte, 200_000)), 60_000) },
		"a new notice":           func(c *talk) { c.send(server, testutil.Corpus(t, "rr/legacy107.rr2")) },
		"TLS":                    func(c *talk) { c.send(server, startTLS, []byte("\x16\x03\x03 hello")) },
		"an end in a message":    func(c *talk) { c.send(server, streamErr, valid[1][:50]).hangUp() },
		"other connections":      func(c *talk) { c.segments = append(c.segments, pvaTalk(6000).segments...) },
	} {
		t.Run(name, func(t *testing.T) {
			random, talks := rand.New(rand.NewPCG(1, 2)), []*talk{dial(5000, 1), dial(5001, 1)}
			var packets []segment
			for n := range 900 {
				c := talks[random.IntN(2)]
				c.sendCut(random.IntN(2), bytes.Repeat(valid[n%2], 1+n%3/2), 700+random.IntN(3000))
				if n == 400 {
					defect(c)
				}
				packets, c.segments = append(packets, c.segments...), nil
			}
			data := pcapOf(packets...)
			data = data[:len(data)-5]
			alone, shared := scanOn(t, 1, data), scanOn(t, 4, data)
			testutil.SameBytes(t, shared.text.Bytes(), alone.text.Bytes())
			if shared.batched < 300 {
				t.Errorf("the workers read only %d messages", shared.batched)
			}
		})
	}
}

// counting is a decoder with state: it numbers its messages.
type counting struct {
	rrconv.Decoder
	count uint32
}

func (d *counting) Decode(frame []byte, m *model.Message) error {
	err := d.Decoder.Decode(frame, m)
	d.count++
	m.SenderEndpoint = d.count
	return err
}

func TestStatefulDecoderReceivesEveryFrame(t *testing.T) {
	t.Parallel()
	table := slices.Clone(formats)
	for i, f := range table {
		if f.Magic == "RRAC" {
			table[i].Stateless = false
			table[i].NewDecoder = func(o rrconv.ReadOptions) rrconv.Decoder { return &counting{Decoder: f.NewDecoder(o)} }
		}
	}
	c := dial(5000, 1)
	c.sendCut(server, bytes.Repeat(numbered(t, 0, make([]byte, 2500)), 400), 1400)
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Formats: table}, Write: rrconv.WriteOptions{Format: "v4"}, Workers: 4}
	var out bytes.Buffer
	if got, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(pcapOf(c.segments...)), o); err != nil || got.MessagesWritten != 400 {
		t.Fatalf("got %+v and %v", got, err)
	}
	messages := testutil.Decode(t, "v4", out.Bytes())
	for i, m := range messages {
		if m.SenderEndpoint != messages[0].SenderEndpoint+uint32(i) {
			t.Fatalf("message %d has the count %d", i+1, m.SenderEndpoint)
		}
	}
}

func (c *talk) sendCut(side int, data []byte, size int) {
	c.send(side, slices.Collect(slices.Chunk(data, size))...)
}
