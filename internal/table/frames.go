package table

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/textenc"
)

const (
	indexName   = "index.csv"
	indexHeader = "file,time,message,topic,field,width,height,black,white\r\n"
)

// Frame is an image that is ready to be written, or to be reported. It points into no message.
type Frame struct {
	// Data is the file.
	Data []byte

	series    series
	message   int64
	time      string
	fault     error
	extension string
	notice    string
	// The index has these numbers. Those that do not apply are empty.
	width, height, black, white string
}

// series is the frames of one field.
type series struct{ topic, field string }

// Encode makes f the frame of one of a row's images. It uses f's memory again.
func (e *FrameEncoder) Encode(f *Frame, r *fields.Row, p *imaging.Image) {
	p.Decompress()
	*f = Frame{Data: f.Data[:0], series: series{r.Topic.Name, fields.Joined(p.Path, ".")}, message: r.Message, fault: p.Err}
	if r.HasTime {
		f.time = string(textenc.AppendTime(nil, r.Time))
	}
	if f.fault == nil {
		e.encode(f, p)
	}
}

// FrameWriter writes frames. Their names and numbers go on from one part to the next.
type FrameWriter struct {
	// Count is how many it has written.
	Count int64

	options *Options
	digits  int
	stems   map[series]string
	counts  map[series]int
	namer   fields.Namer

	out       Output
	indexFile io.WriteCloser
	index     *bufio.Writer
}

// NewFrameWriter returns a Writer that has no output yet.
func NewFrameWriter(o *Options) *FrameWriter {
	const minDigits = 6
	return &FrameWriter{options: o, digits: minDigits, stems: map[series]string{}, counts: map[series]int{}, namer: fields.Namer{FoldCase: true}}
}

// Plan numbers frames with enough digits for all of a plan's, so that they sort. It returns how many those are.
func (w *FrameWriter) Plan(p *fields.Plan) (frames int64) {
	for _, t := range p.Topics {
		frames += t.Frames.Count
	}
	w.digits = max(w.digits, len(strconv.FormatInt(frames, 10)))
	return frames
}

// Begin starts a part. In a directory it creates the index.
func (w *FrameWriter) Begin(out Output) error {
	w.out = out
	if out.File != nil {
		return nil
	}
	file, err := out.Create(indexName)
	if err != nil {
		return err
	}
	w.indexFile, w.index = file, bufio.NewWriter(file)
	_, err = w.index.WriteString(indexHeader)
	return err
}

// End completes the index, if there is one.
func (w *FrameWriter) End() error {
	file := w.indexFile
	if file == nil {
		return nil
	}
	w.indexFile = nil
	return cmp.Or(w.index.Flush(), file.Close())
}

// Write writes a frame, and returns its path in the directory as a table may show it. A frame that cannot be
// written is reported as skipped, and has none.
func (w *FrameWriter) Write(f *Frame) (path string, err error) {
	if f.fault != nil {
		w.options.SkipFrame(f.series.topic, f.message, f.fault)
		return "", nil
	}
	if f.notice == scaledNotice && w.out.File != nil {
		w.options.Reportf(notice.Other, "the pixels are scaled to 16 bits, with %s as black and %s as white", f.black, f.white)
	} else if f.notice != "" {
		w.options.Report(notice.Other, f.notice)
	}
	w.Count++
	if w.out.File != nil {
		return "", w.writeSingleFile(f)
	}
	path = w.nameFor(f)
	file, err := w.out.Create(path)
	if err != nil {
		return "", err
	}
	if textenc.IsFormula([]byte(path)) {
		path = "./" + path // with an apostrophe it would name no file
	}
	_, err = file.Write(f.Data)
	return path, cmp.Or(err, file.Close(), w.addToIndex(f, path))
}

// writeSingleFile writes f as PNG, unless the output's name has the extension of f's own format.
func (w *FrameWriter) writeSingleFile(f *Frame) error {
	const maxPixels = 1 << 27
	if f.extension == ".png" || f.extension == strings.Replace(compress.Extension(w.options.FileName), ".jpeg", ".jpg", 1) {
		_, err := w.out.File.Write(f.Data)
		return err
	}
	if config, err := jpeg.DecodeConfig(bytes.NewReader(f.Data)); err == nil && int64(config.Width)*int64(config.Height) <= maxPixels {
		if decoded, err := jpeg.Decode(bytes.NewReader(f.Data)); err == nil {
			rgb := image.NewRGBA(decoded.Bounds()) // png.Encode would write YCbCr with 16 bits
			draw.Draw(rgb, rgb.Rect, decoded, decoded.Bounds().Min, draw.Src)
			return png.Encode(w.out.File, rgb)
		}
	}
	return fmt.Errorf("the frame cannot be converted from %s to PNG; to copy it, name a directory as the output", f.extension[1:])
}

func (w *FrameWriter) nameFor(f *Frame) string {
	if w.stems[f.series] == "" {
		name := f.series.topic
		if field := f.series.field; field != "" && field != "packet" {
			name += "/" + strings.TrimPrefix(field, "packet.")
		}
		w.stems[f.series] = w.namer.Reserve(fields.FileStem(name))
	}
	w.counts[f.series]++
	return fmt.Sprintf("%s.%0*d%s", w.stems[f.series], w.digits, w.counts[f.series], f.extension)
}

func (w *FrameWriter) addToIndex(f *Frame, path string) error {
	var line []byte
	for _, text := range []string{path, f.time, strconv.FormatInt(f.message, 10), f.series.topic, f.series.field, f.width, f.height} {
		guarded := false
		if text != "" {
			line, guarded = textenc.AppendCSVCell(line, []byte(text))
		}
		if guarded {
			w.options.Report(notice.Other, textenc.FormulaNotice)
		}
		line = append(line, ',')
	}
	_, err := fmt.Fprintf(w.index, "%s%s,%s\r\n", line, f.black, f.white)
	return err
}
