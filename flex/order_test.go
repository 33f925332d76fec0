package flex_test

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// stored returns a file in which each message has the matrix [[11, 12], [21, 22], [31, 32]]. The classes
// are dvs/DVSEigenData, realsense/RealsenseFrameset, audio_alsa/AudioData, core/EigenMessage and lab/Renamed.
// Google's library wrote devices.rflx, and the first release wrote the others.
func stored(t *testing.T, name string) []byte {
	t.Helper()
	return testutil.ReadFile(t, filepath.Join(testutil.Root(), "testdata", "stored", "tensor-order", name))
}

func eachFrame(data []byte, visit func(frame []byte)) {
	for len(data) > 0 {
		size, _ := new(flex.Decoder).FrameSize(data, true)
		visit(data[:size])
		data = data[size:]
	}
}

// ordersIn describes how each message of a recording has the matrix: by row or by column.
func ordersIn(data []byte) (orders string) {
	eachFrame(data, func(frame []byte) {
		switch {
		case bytes.Contains(frame, model.Numbers[uint16]("", 11, 12, 21, 22, 31, 32).Data):
			orders += "r"
		case bytes.Contains(frame, model.Numbers[uint16]("", 11, 21, 31, 12, 22, 32).Data):
			orders += "c"
		}
	})
	return orders
}

func decodeWith(t *testing.T, o flex.Options, data []byte) (messages []*model.Message) {
	t.Helper()
	d := flex.NewDecoder(o)
	eachFrame(data, func(frame []byte) {
		var m model.Message
		if err := d.Decode(frame, &m); err != nil {
			t.Fatal(err)
		}
		messages = append(messages, m.Clone())
	})
	return messages
}

func encodeWith(t *testing.T, o flex.Options, messages []*model.Message) (data []byte) {
	t.Helper()
	enc := flex.NewEncoder(o)
	for _, m := range messages {
		var err error
		if data, err = enc.Append(data, m); err != nil {
			t.Fatal(err)
		}
	}
	return data
}

func withOrders(t *testing.T, settings ...string) flex.Options {
	t.Helper()
	orders, err := flex.ParseTensorOrders(settings...)
	if err != nil {
		t.Fatal(err)
	}
	return flex.Options{TensorOrders: orders}
}

func TestTensorOrderDependsOnClassAndIsRecorded(t *testing.T) {
	t.Parallel()
	devices, matrices := stored(t, "devices.rflx"), testutil.Decode(t, "v2", stored(t, "matrices.rr2"))
	for _, c := range []struct {
		options flex.Options
		orders  string
	}{
		{flex.Options{}, "crccr"},
		{flex.Options{ColumnMajor: true}, "ccccc"},
		{withOrders(t, "column"), "crccc"},
		{withOrders(t, "row", "lab/Renamed=COLUMN", "core/EigenMessage=row"), "crcrc"},
	} {
		read := decodeWith(t, c.options, devices)
		for i, m := range read {
			isRight := c.orders[i] == ordersIn(devices)[i]
			if got, err := model.At[uint16](&m.Entries[0].Elements[0], 0, 1); err != nil || (got == 12) != isRight {
				t.Errorf("%s: element (0, 1) of %s is %d, %v", c.orders, m.Entries[0].Member, got, err)
			}
		}
		back := encodeWith(t, flex.Options{}, testutil.Decode(t, "v4", testutil.Encode(t, "v4", read...)))
		if ordersIn(back) != ordersIn(devices) || bytes.Contains(back, []byte("_rr")) {
			t.Errorf("%s: the way back without options gives %s, or _rr", c.orders, ordersIn(back))
		}
		written := encodeWith(t, c.options, matrices)
		if got := ordersIn(written); got != c.orders {
			t.Errorf("wrote %s, want %s", got, c.orders)
		}
		testutil.SameMessages(t, decodeWith(t, flex.Options{}, written), matrices)
	}
}

func TestAnEditedMessageKeepsItsOrder(t *testing.T) {
	t.Parallel()
	messages := testutil.Decode(t, "flex", stored(t, "devices.rflx"))
	for _, m := range messages {
		m.Entries[0].Elements = append(m.Entries[0].Elements, model.Numbers[int16]("narrow", 5))
	}
	written := testutil.Encode(t, "flex", messages...)
	if got := ordersIn(written); got != "crccc" {
		t.Errorf("wrote %s", got)
	}
	testutil.SameMessages(t, testutil.Decode(t, "flex", written), messages)
}

func TestFirstReleaseFilesRoundTrip(t *testing.T) {
	t.Parallel()
	want := testutil.Through(t, stored(t, "devices.rflx"), "flex", "flex")
	for flag, o := range map[string]flex.Options{"": {}, ".column-major": {ColumnMajor: true}} {
		testutil.SameBytes(t, encodeWith(t, o, testutil.Decode(t, "v4", stored(t, "devices.rflx"+flag+".rr4"))), want)
		testutil.SameBytes(t, testutil.Encode(t, "v2", decodeWith(t, o, stored(t, "matrices.rr2"+flag+".rflx"))...), stored(t, "matrices.rr2"))
	}
}

func TestBadTensorOrders(t *testing.T) {
	t.Parallel()
	for _, setting := range []string{"", "rows", "core/EigenMessage", "EigenMessage=row", "=row", "a/b="} {
		if orders, err := flex.ParseTensorOrders(setting); err == nil {
			t.Errorf("%q gives %v", setting, orders)
		}
	}
}
