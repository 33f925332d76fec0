package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

const ms = time.Millisecond

// sent is one message. A client of 0 is omitted, as a tap does.
type sent struct {
	at         time.Duration
	entryType  model.EntryType
	client, id uint32
}

func (s sent) to(b format.Committer) {
	m := model.NewMessage(s.entryType, "p", "f")
	m.Entries[0].Request = s.id
	if s.entryType%2 == 1 {
		m.SenderEndpoint = s.client
	} else {
		m.ReceiverEndpoint = s.client
	}
	m.SetTime(time.Unix(0, 0).Add(s.at))
	_ = b.Process(format.NewRecord(m, rrconv.Origin{}))
	_ = b.Commit()
}

func describe(s *CallSummary) string {
	var rows []string
	for _, m := range s.Calls {
		row := fmt.Sprintf("%s/%s %d calls, %d failed, %d unanswered", m.Path, m.Member, m.Count, m.Errors, m.Unanswered)
		if m.Worst != nil {
			row += fmt.Sprintf(", %v to %v s", *m.Median, *m.Worst)
		}
		rows = append(rows, row)
	}
	return fmt.Sprintf("%s; %d unmatched", strings.Join(rows, "; "), s.UnmatchedReplies)
}

func TestRobotRaconteur(t *testing.T) {
	const req, res, typeName, write, readRet = model.FunctionCallReq, model.FunctionCallRes, 103, 1173, 1172
	for _, test := range []struct {
		name     string
		log      []sent
		expected string
	}{
		{"two clients use one id", []sent{{0, req, 1, 7}, {2 * ms, req, 2, 7}, {3 * ms, res, 2, 7}, {9 * ms, res, 1, 7}},
			"p/f 2 calls, 0 failed, 0 unanswered, 0.005 to 0.009 s; 0 unmatched"},
		{"another client's reply", []sent{{0, req, 1, 7}, {ms, res, 2, 7}}, "p/f 1 calls, 0 failed, 1 unanswered; 1 unmatched"},
		{"endpoints in one direction only", []sent{{0, req, 0, 7}, {ms, res, 1, 7}, {2 * ms, req, 1, 8}, {3 * ms, res, 0, 8}},
			"p/f 2 calls, 0 failed, 0 unanswered, 0.001 to 0.001 s; 0 unmatched"},
		{"an old call does not take a new one's reply", []sent{{0, req, 0, 7}, {time.Hour, req, 0, 7}, {time.Hour + ms, res, 1, 7}},
			"p/f 2 calls, 0 failed, 1 unanswered, 0.001 to 0.001 s; 0 unmatched"},
		{"a tap repeats a call", []sent{{0, typeName, 1, 7}, {ms, typeName, 1, 7}, {2 * ms, typeName + 1, 1, 7}, {3 * ms, typeName, 1, 7}, {4 * ms, typeName + 1, 1, 7}},
			"p/f 1 calls, 0 failed, 0 unanswered, 0.002 to 0.002 s; 0 unmatched"},
		{"a write is answered as a read", []sent{{0, write, 0, 7}, {ms, readRet, 1, 7}}, "p/f 1 calls, 0 failed, 0 unanswered, 0.001 to 0.001 s; 0 unmatched"},
		{"packets are no calls", []sent{{0, model.PipePacket, 1, 0}, {0, model.PipePacket + 1, 1, 0}, {0, model.EventReq, 1, 0}}, "; 0 unmatched"},
	} {
		var p CallMatcher
		for _, s := range test.log {
			s.to(p.NewWorker())
		}
		if got := describe(p.Summary()); got != test.expected {
			t.Errorf("%s: got %s", test.name, got)
		}
	}
}

func TestPVAccess(t *testing.T) {
	var p CallMatcher
	b := p.NewWorker()
	for i, line := range []string{
		"c>s put_init", "s>c put_init OK", "c>s put", "s>c put_reply ERROR", "c>s put_request", "s>c put", "c>s put",
		"c>s monitor_init", "s>c monitor_init OK", "c>s monitor_request", "s>c monitor", "c>s destroy_request",
	} {
		words := strings.Fields(line)
		m := model.NewMessage(model.EventReq, "pv", words[1])
		m.Entries[0].Request = uint32(1 + i/7)
		if len(words) > 2 {
			m.Entries[0].Elements = []model.Element{model.String("status", words[2])}
		}
		m.Metadata = m.Metadata.With("rrconv1.connection", words[0])
		_ = b.Process(format.NewRecord(m, rrconv.Origin{}))
	}
	_ = b.Commit()
	const expected = "pv/monitor_init 1 calls, 0 failed, 0 unanswered; pv/put 3 calls, 1 failed, 1 unanswered; pv/put_init 1 calls, 0 failed, 0 unanswered; 0 unmatched"
	if got := describe(p.Summary()); got != expected {
		t.Errorf("got %s", got)
	}
}

func TestWaitingCallsAreBounded(t *testing.T) {
	var p CallMatcher
	b := p.NewWorker()
	for id := range uint32(maxPendingCalls + 10) {
		sent{0, model.FunctionCallReq, 1, id + 1}.to(b)
	}
	sent{0, model.FunctionCallRes, 1, 1}.to(b)
	sent{0, model.FunctionCallRes, 1, 11}.to(b)
	if s := p.Summary(); len(p.byKey) > 2*maxPendingCalls || s.UnmatchedReplies != 1 || s.Calls[0].Unanswered != maxPendingCalls+9 {
		t.Errorf("%d keys; %s", len(p.byKey), describe(s))
	}
}

func TestPercentilesAreExactThenRounded(t *testing.T) {
	for count, tolerance := range map[int]float64{1001: 0, 2*maxLatencies + 1: 0.005} {
		var r callTable
		var all []float64
		random, row := rand.New(rand.NewPCG(1, 2)), r.count(callName{})
		for range count {
			latency := time.Duration(random.ExpFloat64() * 1e7)
			all = append(all, float64(latency)/1e9)
			r.addReply(row, &callEvent{hasTime: true}, &callEvent{hasTime: true, time: time.Time{}.Add(latency)})
		}
		slices.Sort(all)
		f := row.report()
		if math.Abs(*f.Median/all[count/2]-1) > tolerance || math.Abs(*f.P99/all[count*99/100]-1) > tolerance ||
			*f.Worst != all[count-1] || len(row.latencies) > maxLatencies {
			t.Errorf("%d calls: median %v, p99 %v and worst %v, from %d values", count, *f.Median, *f.P99, *f.Worst, len(row.latencies))
		}
	}
}
