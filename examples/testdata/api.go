// Package api lists the Go names that the user docs of a release mention, or that a documented feature cannot be used
// without. TestExamples compiles it in a separate module. Add to it at each release, and never remove or change a line.
package api

import (
	"context"
	"io"
	"iter"
	"regexp"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/conformance"
	"github.com/rrconv/rrconv/export/csv"
	mcapexport "github.com/rrconv/rrconv/export/mcap"
	"github.com/rrconv/rrconv/export/npz"
	"github.com/rrconv/rrconv/export/parquet"
	"github.com/rrconv/rrconv/export/png"
	"github.com/rrconv/rrconv/export/svg"
	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/jsonl"
	"github.com/rrconv/rrconv/mcap"
	"github.com/rrconv/rrconv/migrate"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
	"github.com/rrconv/rrconv/tangence"
	"github.com/rrconv/rrconv/v2"
	"github.com/rrconv/rrconv/v4"
	"github.com/rrconv/rrconv/yamlview"
)

// Reading, writing, converting and merging.
var (
	_ func(string, rrconv.ReadOptions) (*rrconv.Reader, error)                                        = rrconv.Open
	_ func(io.Reader, rrconv.ReadOptions) (*rrconv.Reader, error)                                     = rrconv.NewReader
	_ func(io.Writer, rrconv.WriteOptions) (*rrconv.Writer, error)                                    = rrconv.NewWriter
	_ func(context.Context, io.Writer, io.Reader, rrconv.ConvertOptions) (rrconv.Summary, error)      = rrconv.Convert
	_ func(context.Context, io.Writer, []rrconv.Input, rrconv.ConvertOptions) (rrconv.Summary, error) = rrconv.Merge
	_ func(*rrconv.Reader, string) iter.Seq2[rrconv.Row[int], error]                                  = rrconv.Rows[int]

	_ interface {
		Next() (*model.Message, error)
		All() iter.Seq2[*model.Message, error]
		Close() error
	} = (*rrconv.Reader)(nil)
	_ interface {
		Write(*model.Message) error
		Flush() error
		Close() error
	} = (*rrconv.Writer)(nil)

	_ = rrconv.Input{Name: "", Log: io.Reader(nil)}
	_ = rrconv.Row[int]{Value: 0, Time: time.Time{}}
	_ = rrconv.Summary{From: "", To: "", MessagesRead: 0, MessagesWritten: 0, BytesRead: 0, BytesWritten: 0, Rows: 0, Frames: 0}
)

// Options. Each flag of the command has one.
var (
	names  []string
	limits = model.Limits{MaxMessageSize: 0, MaxDepth: 0, MaxElements: 0}
	notify = func(n rrconv.Notice) { _, _ = rrconv.NoticeKind(n.Kind), n.Text+"" }

	filter = rrconv.Filter{
		Paths: names, Members: names, Topics: names, Exclude: names, Senders: names, Receivers: names, Connections: names,
		Types: []model.EntryType{}, Messages: names, Since: "", Until: "", For: time.Second, Where: "", Around: time.Second,
		Latch: true, Unique: true,
	}
	_ = rrconv.ReadOptions{
		Format: "", FileName: "", Formats: all.Formats(), Limits: limits, Filter: &filter, Clocks: names,
		Shifts: map[string]time.Duration{}, Sort: true, Reuse: true, Recover: func(*rrconv.DamageError) {},
		Settings: rrconv.Settings{"": names}, Notify: notify,
	}
	_ = rrconv.WriteOptions{
		Format: "", FileName: "", Formats: rrconv.Formats(), Limits: limits, Plain: true, Arrays: true, Fields: names, Drop: names,
		Redact: true, KeepCopies: true, OmitDefinitions: true, Definitions: names, Settings: rrconv.Settings{},
		Create: func(string) (io.WriteCloser, error) { return nil, nil }, SplitSize: int64(0), SplitEvery: time.Second,
		Skipped: func(*model.EncodeError) {}, TempDir: "", Scalars: true, Align: "", Fill: "", MaxAge: time.Second, Labels: true,
		Notify: notify,
	}
	_ = rrconv.ConvertOptions{
		Read: rrconv.ReadOptions{}, Write: rrconv.WriteOptions{}, First: int64(0), Workers: 0,
		Edit: func(*model.Message) (bool, error) { return true, nil },
		Stages: []rrconv.Stage{{
			Take:       func(*model.Message, rrconv.Origin, func(*model.Message) error) error { return nil },
			Concurrent: true,
		}},
	}
)

// Errors and notices.
var (
	_ interface {
		error
		IsTail() bool
	} = &rrconv.DamageError{Kind: rrconv.DamageCut, Offset: int64(0), Length: int64(0)}

	_ = []rrconv.DamageKind{rrconv.DamageCut, rrconv.DamageZeros, rrconv.DamageMissing, rrconv.DamageCorrupt}
	_ = []error{
		rrconv.ErrUnknownFormat, rrconv.ErrChooseTopic, rrconv.ErrChooseFields, rrconv.ErrChooseFrame, rrconv.ErrNoSuchField,
		rrconv.ErrNothingDropped, rrconv.ErrNoSuchName, model.ErrNotFound, capture.ErrNothingToRead,
		&model.DecodeError{}, &model.EncodeError{}, &model.LimitError{},
	}
	_ = []rrconv.NoticeKind{
		rrconv.NoticeOneWay, rrconv.NoticeReadAs, rrconv.NoticeUnmatched, rrconv.NoticeUntimed, rrconv.NoticeCredentials,
		rrconv.NoticeRedacted, rrconv.NoticeCopies, rrconv.NoticeMixedNodes, rrconv.NoticeUndefined, rrconv.NoticeDefinitions,
	}
)

// The model.
var (
	_ = model.Message{Entries: []model.Entry{{Type: model.WirePacket, Path: "", Member: "", Elements: []model.Element{}}}}

	_ func(*model.Message, string) *model.Element  = (*model.Message).Find
	_ func(string, any) (model.Element, error)     = model.Marshal
	_ func(*model.Element, any) error              = model.Unmarshal
	_ func(*model.Element, any) error              = model.Set
	_ func(a, b *model.Message) []model.Difference = model.Diff

	_ = (*model.Message).Validate
)

// Single messages, and the formats that a program adds one at a time.
var (
	_ = []func(*model.Message) ([]byte, error){
		v2.Marshal, v4.Marshal, flex.Marshal, yamlview.Marshal, pva.Marshal, tangence.Marshal, jsonl.Marshal,
	}
	_ = []func([]byte) (*model.Message, error){
		v2.Unmarshal, v4.Unmarshal, flex.Unmarshal, yamlview.Unmarshal, pva.Unmarshal, tangence.Unmarshal,
	}
	_ = []rrconv.Decoder{
		v2.NewDecoder(v2.Options{}), v4.NewDecoder(v4.Options{}), flex.NewDecoder(flex.Options{}),
		yamlview.NewDecoder(yamlview.Options{}), pva.NewDecoder(pva.Options{}), tangence.NewDecoder(tangence.Options{}),
	}
	_ = []rrconv.Encoder{
		v2.NewEncoder(v2.Options{}), v4.NewEncoder(v4.Options{}), flex.NewEncoder(flex.Options{}),
		yamlview.NewEncoder(yamlview.Options{}), pva.NewEncoder(pva.Options{}), tangence.NewEncoder(tangence.Options{}),
		jsonl.NewEncoder(jsonl.Options{}),
	}
	_ = append(rrconv.Formats(),
		capture.Format(), mcap.Format(), csv.Format(), parquet.Format(), npz.Format(), mcapexport.Format(), png.Format(), svg.Format())
)

// The migrate and conformance commands.
var (
	_ func(context.Context, string, string, migrate.Options) (migrate.Report, error) = migrate.Run
	_ func(context.Context, string, migrate.Options) (migrate.Audit, error)          = migrate.Verify
	_ func(context.Context, rrconv.Format) error                                     = conformance.Run

	_ = migrate.Options{Jobs: 0, DryRun: true, LogsOnly: true, Recover: true, Compress: "", StringTable: v4.TableAll, Limits: limits}
	_ = migrate.Report{Results: []migrate.Result{{Status: migrate.Converted, Source: "", Output: "", Err: nil}}, Failed: 0, Damaged: 0}
	_ = migrate.Audit{Findings: []migrate.Finding{{Name: "", Fault: migrate.Missing}}}
	_ = conformance.Suite{Logs: names, Command: "", Timeout: time.Second, RequireCarried: true, Match: regexp.MustCompile(""), Jobs: 0}.Run
)
