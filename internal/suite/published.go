package suite

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"testing/fstest"

	"github.com/rrconv/rrconv"
)

const (
	indexFile    = "index.json"
	indexVersion = 1
)

type index struct {
	Version int      `json:"version"`
	Vectors []Vector `json:"vectors"`
}

// Publish turns stored vectors into plain files and an index, held in memory. Each valid vector
// gains rrconv's own bytes in the formats for which none are stored.
func Publish(stored fs.FS) (fs.FS, error) {
	vectors, err := readStored(stored)
	if err != nil {
		return nil, err
	}
	files := fstest.MapFS{}
	for i := range vectors {
		if err := vectors[i].publish(files); err != nil {
			return nil, fmt.Errorf("vector %s: %w", vectors[i].Name, err)
		}
	}
	text, err := json.MarshalIndent(index{indexVersion, vectors}, "", "  ")
	files[indexFile] = &fstest.MapFile{Data: append(text, '\n')}
	return files, err
}

func (v *Vector) publish(files fstest.MapFS) error {
	formats := rrconv.Formats()
	if v.Kind != Invalid {
		v.MeaningFile = v.Name + "." + MeaningFormat
		files[v.MeaningFile] = &fstest.MapFile{Data: []byte(v.Meaning)}
		if err := v.readMeaning(); err != nil {
			return err
		}
	}
	if v.Kind == Valid {
		v.complete(TwoWay(formats))
	}
	for i := range v.Encodings {
		e := &v.Encodings[i]
		format, err := formats.Lookup(e.Format)
		if err != nil {
			return err
		}
		e.File = v.Name + format.Extensions[0]
		if e.Variant != "" {
			e.File = v.Name + "." + e.Variant + format.Extensions[0]
		}
		e.Carried = e.Origin == Rrconv && !IsNative(v.Messages, e.Format)
		files[e.File] = &fstest.MapFile{Data: e.Data}
	}
	return nil
}

// complete adds the encodings that v lacks. It omits one whose encoder fails: the suite's paths into that format check
// whether the failure is correct.
func (v *Vector) complete(formats rrconv.Table) {
	for _, f := range formats {
		if v.Has(f.Name) {
			continue
		}
		e := Encoding{Format: f.Name, Origin: Rrconv, Source: "written from the meaning", Data: Hex(v.Meaning)}
		var err error
		if f.Name != MeaningFormat {
			e.Data, err = Encode(v.Messages, rrconv.WriteOptions{Format: f.Name})
		}
		if err == nil {
			v.Encodings = append(v.Encodings, e)
		}
	}
}

func (v *Vector) readMeaning() (err error) {
	v.Messages, err = Decode([]byte(v.Meaning), rrconv.ReadOptions{Format: MeaningFormat})
	return err
}

// Load returns the vectors in the files that Publish made. They share no memory with those.
func Load(published fs.FS) ([]Vector, error) {
	text, err := fs.ReadFile(published, indexFile)
	if err != nil {
		return nil, err
	}
	var all index
	if err := json.Unmarshal(text, &all); err != nil {
		return nil, fmt.Errorf("%s: %w", indexFile, err)
	}
	for i := range all.Vectors {
		if err := all.Vectors[i].load(published); err != nil {
			return nil, fmt.Errorf("vector %s: %w", all.Vectors[i].Name, err)
		}
	}
	return all.Vectors, nil
}

func (v *Vector) load(published fs.FS) (err error) {
	for i := range v.Encodings {
		if v.Encodings[i].Data, err = fs.ReadFile(published, v.Encodings[i].File); err != nil {
			return err
		}
	}
	if v.Kind == Invalid {
		return nil
	}
	meaning, err := fs.ReadFile(published, v.MeaningFile)
	if err != nil {
		return err
	}
	v.Meaning = Text(meaning)
	return v.readMeaning()
}
