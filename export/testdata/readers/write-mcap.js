// Writes the same invented messages with Foxglove's own writers, in each layout of the container, into a folder.
// The files in mcap/testdata come from it. Those with compression need the zstd and lz4 commands.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { McapWriter } from "@mcap/core";
import rosmsg from "@foxglove/rosmsg";
import ros1 from "@foxglove/rosmsg-serialization";
import ros2 from "@foxglove/rosmsg2-serialization";
import protobuf from "protobufjs";
import descriptor from "protobufjs/ext/descriptor.js";

const [folder, ...layouts] = process.argv.slice(2);
const rule = "=".repeat(80);
const bytes = (text) => new TextEncoder().encode(text);

const ros2Text = `# A comment = no constant
int8 LOW = -1  # a constant
string GREETING="a # b"
std_msgs/Header header
bool on true
byte raw
char letter
float64 gain 1.5
string<=8 label "x=y"
int16[3] fixed [1, 2, 3]
float64[] none
uint8 after_none
uint64[<=2] few
string[] names
Tip[] tips
Nothing nothing
float32 last
${rule}
MSG: std_msgs/Header
builtin_interfaces/Time stamp
string frame_id
${rule}
MSG: builtin_interfaces/Time
int32 sec
uint32 nanosec
${rule}
MSG: lab/Tip
uint8 id
float64 force
${rule}
MSG: lab/Nothing
uint8 ONLY_A_CONSTANT=1
`;

const ros1Text = `Header header
string NOTE=all of this # is the value
byte raw
char letter
duration wait
float32[2] pair
lab/Tip[] tips
string[] names
${rule}
MSG: std_msgs/Header
uint32 seq
time stamp
string frame_id
${rule}
MSG: lab/Tip
uint8 id
float64 force
`;

const proto = protobuf.parse(`syntax = "proto3"; package lab;
message Reading {
  enum Mode { OFF = 0; ON = 1; }
  message Tip { uint32 id = 1; double force = 2; }
  sint32 delta = 1; int64 big = 2; fixed32 crc = 3; Mode mode = 4; string name = 5; bytes blob = 6;
  repeated float values = 7; repeated int32 steps = 8; repeated Tip tips = 9; Tip main = 10; bool on = 11;
}`).root.resolveAll();
const reading = proto.lookupType("lab.Reading");

const tips = (i) => Array.from({ length: i % 3 }, (_, id) => ({ id, force: i + id / 4 }));
const topics = [
  {
    topic: "/arm/state", encoding: "cdr", schema: { name: "lab/msg/State", encoding: "ros2msg", data: bytes(ros2Text) },
    values: (i) => ({
      header: { stamp: { sec: 100 + i, nanosec: 5 }, frame_id: "f".repeat(i % 4) }, on: i % 2 === 0, raw: 100, letter: 65, gain: -i / 2 - 1, label: "label",
      fixed: [i, -2, 300], none: [], after_none: 9, few: [2n ** 64n - 1n], names: ["a", ""], tips: tips(i), nothing: {}, last: 0.25,
    }),
    encode: (v) => new ros2.MessageWriter(rosmsg.parse(ros2Text, { ros2: true })).writeMessage(v),
  },
  {
    topic: "/old", encoding: "ros1", schema: { name: "lab/Old", encoding: "ros1msg", data: bytes(ros1Text) },
    values: (i) => ({
      header: { seq: i, stamp: { secs: 3e9, nsecs: 7 }, frame_id: "map" }, raw: -3, letter: 200, wait: { secs: -2, nsecs: 1 },
      pair: [1.5, i], tips: tips(i), names: ["one"],
    }),
    encode: (v) => {
      const time = (t) => ({ sec: t.secs, nsec: t.nsecs });
      return new ros1.MessageWriter(rosmsg.parse(ros1Text)).writeMessage({ ...v, header: { ...v.header, stamp: time(v.header.stamp) }, wait: time(v.wait) });
    },
  },
  {
    topic: "a/b/reading", encoding: "protobuf",
    schema: { name: "lab.Reading", encoding: "protobuf", data: descriptor.FileDescriptorSet.encode(proto.toDescriptor("proto3")).finish() },
    values: (i) => ({
      delta: -i, big: -(2n ** 62n) - 1n, crc: 4e9, mode: i % 2, name: "n".repeat(i % 2), blob: [255], values: [0.5, i], steps: [-1, 128],
      tips: tips(i), ...(i % 2 ? { main: { id: 1, force: 0 } } : {}), on: i % 2 === 1,
    }),
    encode: (v) => reading.encode(reading.fromObject({ ...v, big: `${v.big}` })).finish(),
  },
  {
    topic: "/note", encoding: "json",
    values: (i) => ({ text: `"é😀\n${i}`, count: i, mixed: [1, "a", null, [true]], numbers: [1, 2.5], inner: { empty: {} } }),
    encode: (v) => bytes(JSON.stringify(v)),
  },
];

const pack = (command) => (input) => ({ compression: command, compressedData: execFileSync(command, ["-c"], { input }) });
const noSummary = { useStatistics: false, useSummaryOffsets: false, repeatSchemas: false, repeatChannels: false,
  useAttachmentIndex: false, useMetadataIndex: false, useMessageIndex: false, useChunkIndex: false };
const options = { plain: {}, zstd: { compressChunk: pack("zstd") }, lz4: { compressChunk: pack("lz4") }, unchunked: { useChunks: false }, bare: noSummary };

for (const layout of layouts) {
  const parts = [];
  let size = 0n, lines = "";
  const writable = { position: () => size, write: async (data) => { parts.push(Buffer.from(data)); size += BigInt(data.length); } };
  const writer = new McapWriter({ writable, chunkSize: 700, ...options[layout] });
  await writer.start({ profile: "", library: "write-mcap.js" });
  await writer.addMetadata({ name: "robot", metadata: new Map([["serial", "R-17"]]) });
  const channels = [];
  for (const t of topics) {
    const schemaId = t.schema ? await writer.registerSchema(t.schema) : 0;
    channels.push(await writer.registerChannel({ topic: t.topic, messageEncoding: t.encoding, schemaId, metadata: new Map() }));
  }
  for (let i = 0; i < 32; i++) {
    const which = i < 20 ? i % topics.length : 0, t = topics[which], values = t.values(i >> 2);
    const time = 1700000000000000001n + BigInt(i) * 250000000n;
    await writer.addMessage({ channelId: channels[which], sequence: i, logTime: time, publishTime: time - 1000n, data: t.encode(values) });
    const line = JSON.stringify({ topic: t.topic.replace(/^\//, ""), time, values }, (_, v) => (typeof v === "bigint" ? `big${v}` : v));
    lines += line.replace(/"big(-?\d+)"/g, "$1") + "\n";
    if (i === 10) await writer.addAttachment({ name: "camera.yaml", mediaType: "text/yaml", logTime: time, createTime: 0n, data: bytes("fx: 500\n") });
  }
  await writer.end();
  writeFileSync(`${folder}/${layout}.mcap`, Buffer.concat(parts));
  writeFileSync(`${folder}/sent.jsonl`, lines);
}
