package sink

import (
	"cmp"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/spool"
)

// replayed makes two passes of records that come once: it keeps them in a replay file during the schema pass.
type replayed struct {
	options *Options
	schema  *schemaPass
	file    *spool.Replay // nil if there is no second pass
	writer  writer
	failed  bool // the schema is not to be acted on
}

// replayedTo returns w itself if its export needs no schema pass.
func (out *Output) replayedTo(w writer) writer {
	pass := out.export.schemaPass()
	if pass == nil {
		return w
	}
	p := &replayed{options: &out.options, schema: pass, writer: w}
	if pass.NeedsSecondPass() {
		p.file = spool.NewReplay(out.options.GetSpoolOptions())
	}
	return p
}

func (p *replayed) Process(r *format.Record) error {
	if p.file != nil {
		if err := p.file.Process(r); err != nil {
			return err
		}
	}
	err := p.schema.Process(r)
	p.failed = p.failed || err != nil
	return err
}

func (p *replayed) NewWorker() pipeline.Worker {
	schema := p.schema.NewWorker()
	if schema == nil || p.file == nil {
		return schema
	}
	return replayedWorker{p, p.file.NewWorker(), schema}
}

type replayedWorker struct {
	main         *replayed
	file, schema pipeline.Worker
}

func (s replayedWorker) Process(r *format.Record) error {
	return cmp.Or(s.file.Process(r), s.schema.Process(r))
}

func (s replayedWorker) Commit() error {
	err := cmp.Or(s.file.(pipeline.Committer).Commit(), s.schema.(pipeline.Committer).Commit())
	s.main.failed = s.main.failed || err != nil
	return err
}

func (p *replayed) drain() error {
	if p.file == nil {
		return nil
	}
	return p.file.Flush()
}

func (p *replayed) flush() error { return p.drain() }

// write is the second pass.
func (p *replayed) write() error {
	if p.file == nil {
		return p.schema.EndSchemaPass(p.options.Log.Definitions)
	}
	if err := p.file.Finish(); err != nil {
		return err
	}
	if err := p.schema.EndSchemaPass(p.options.Log.Definitions); err != nil {
		return err
	}
	return pipeline.NewRunner(nil, p.writer).Run(p.options.Context, p.file.Reader(), p.options.Workers)
}

func (p *replayed) close(isComplete bool) (err error) {
	if isComplete && !p.failed {
		err = p.write()
	}
	err = cmp.Or(err, p.writer.close(isComplete))
	if p.file != nil {
		err = cmp.Or(err, p.file.Close())
	}
	return err
}

// rotateTo writes the part so far, and starts on the next with the schema that it has.
func (p *replayed) rotateTo(next *outputTarget) error {
	err := p.write()
	if err == nil {
		err = cmp.Or(p.writer.(*export).rotateTo(next), next.begin())
	}
	if err != nil {
		p.failed = true
		return err
	}
	if p.file != nil {
		p.file.Discard()
		p.file = spool.NewReplay(p.options.GetSpoolOptions())
	}
	return nil
}
