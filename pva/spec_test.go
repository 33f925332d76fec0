package pva_test

import (
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

// These are the examples in the "Protocol Encoding" page of the pvAccess specification.

const (
	timeStampType = `fd0001 80 'timeStamp_t' 03 'secondsPastEpoch' 23 'nanoSeconds' 22 'userTag' 22`
	exampleType   = `fd0001 80 'exampleStructure' 07 'value' 28 'boundedSizeArray' 30 10 'fixedSizeArray' 38 04
		'timeStamp' fd0002 80 'time_t' 03 'secondsPastEpoch' 23 'nanoseconds' 22 'userTag' 22
		'alarm' fd0003 80 'alarm_t' 03 'severity' 22 'status' 22 'message' 60
		'valueUnion' fd0004 81 00 03 'stringValue' 60 'intValue' 22 'doubleValue' 43 'variantUnion' fd0005 82`
	exampleValue = `03 010203 05 0405060708 090a0b0c 1122334455667788 aabbccdd eeeeeeee 11111111 22222222 'Allo, Allo!'
		01 33333333 60 'String inside variant union.'`
)

func TestSpecificationTypes(t *testing.T) {
	t.Parallel()
	for description, want := range map[string]struct {
		size int
		text string
	}{
		timeStampType: {57, `struct "timeStamp_t" {secondsPastEpoch: long, nanoSeconds: int, userTag: int}`},
		exampleType: {243, `struct "exampleStructure" {value: byte[], boundedSizeArray: byte[<=16], fixedSizeArray: byte[4], ` +
			`timeStamp: struct "time_t" {secondsPastEpoch: long, nanoseconds: int, userTag: int}, ` +
			`alarm: struct "alarm_t" {severity: int, status: int, message: string}, ` +
			`valueUnion: union {stringValue: string, intValue: int, doubleValue: double}, variantUnion: any}`},
	} {
		same(t, "size", len(formatHex(description)), want.size)
		text, _ := decode(t, frame(bigServer, getField, "00000001 ff"+description))[0].Find("type").Text()
		same(t, "type", text, want.text)
	}
}

func TestSpecificationValue(t *testing.T) {
	t.Parallel()
	same(t, "size", len(formatHex(exampleValue)), 85)
	data := frame(bigServer, get, "00000001 00 ff 0101"+exampleValue)
	messages := decode(t, frame(bigServer, get, "00000001 08 ff"+exampleType), data)
	same(t, "value", valuesOf(t, messages[1])[0],
		`{"value":[1,2,3],"boundedSizeArray":[4,5,6,7,8],"fixedSizeArray":[9,10,11,12],`+
			`"timeStamp":{"secondsPastEpoch":1234605616436508552,"nanoseconds":-1430532899,"userTag":-286331154},`+
			`"alarm":{"severity":286331153,"status":572662306,"message":"Allo, Allo!"},`+
			`"valueUnion":{"intValue":858993459},"variantUnion":"String inside variant union."}`)
	testutil.SameBytes(t, framesOf(writeNative(t, messages...))[1], data)
}

func TestSpecificationArrayOfStructures(t *testing.T) {
	t.Parallel()
	data := reply("88 80 00 02 'a' 21 'b' 21   03 01 1111 2222 00 01 3333 4444")
	messages := decode(t, data)
	same(t, "value", valuesOf(t, messages...)[0], `{"value":[{"a":4369,"b":8738},null,{"a":13107,"b":17476}]}`)
	testutil.SameBytes(t, writeNative(t, messages...), data)
}

func TestSpecificationBitSets(t *testing.T) {
	t.Parallel()
	const long = "8,17,24-25,34,40,42,49-50"
	for dump, want := range map[string]string{
		"00": "", "01 02": "1", "01 80": "7", "02 0001": "8", "02 0080": "15", "07 00000000000080": "55",
		"08 0000000000000001": "56", "08 0000000000000080": "63", "09 000000000000000001": "64",
		"09 000000000000000002": "65", "01 01": "0", "01 17": "0-2,4", "02 1701": "0-2,4,8",
		"07 00010203040506": long, "08 0001020304050607": long + ",56-58", "09 000102030405060708": long + ",56-58,67",
		"0a 00010203040506070809": long + ",56-58,67,72,75", "0b 000102030405060708090a": long + ",56-58,67,72,75,81,83",
	} {
		data := stream(initReply("80 00 00"), update(dump))
		messages := decode(t, data)
		if want = "changed=" + want; want == "changed=0" {
			want = ""
		}
		same(t, dump, lineOf(messages[1]), want)
		testutil.SameBytes(t, writeNative(t, messages...), data)
	}
}

func TestSpecificationBitNumbers(t *testing.T) {
	t.Parallel()
	const nineBits = `80 00 04 'timeStamp' 80 00 03 'secondsPastEpoch' 23 'nanoSeconds' 22 'userTag' 22
		'value' 88 80 00 02 'value' 43 'location' 80 00 02 'x' 43 'y' 43 'factoryRPC' 60 'arguments' 80 00 01 'size' 22`
	messages := decode(t, initReply(nineBits), update("02 6801 03000000 01 00 'six' 08000000"))
	same(t, "bits 3, 5, 6 and 8", valuesOf(t, messages[1])[0],
		`{"timeStamp":{"secondsPastEpoch":0,"nanoSeconds":3,"userTag":0},"value":[null],"factoryRPC":"six","arguments":{"size":8}}`)
}

func TestSpecificationStatuses(t *testing.T) {
	t.Parallel()
	const (
		examples = "\tat org.epics.ca.client.example.SerializationExamples."
		callTree = "java.lang.RuntimeException\n" + examples + "statusExamples(SerializationExamples.java:118)\n" +
			examples + "main(SerializationExamples.java:126)\n"
		failure = "Failed to get, due to unexpected exception"
	)
	for dump, want := range map[string]struct {
		size   int
		fields string
	}{
		"ff":                 {1, "OK"},
		"01 'Low memory' 00": {13, "WARNING|Low memory|"},
		"02 '" + failure + "' '" + callTree + "'": {264, "ERROR|" + failure + "|" + callTree},
	} {
		same(t, "size", len(formatHex(dump)), want.size)
		data := frame(bigServer, 9, dump)
		messages := decode(t, data)
		var fields []string
		for _, e := range messages[0].Entries[0].Elements {
			fields = append(fields, string(e.Data))
		}
		same(t, "fields", strings.Join(fields, "|"), want.fields)
		testutil.SameBytes(t, writeNative(t, messages...), data)
	}
}
