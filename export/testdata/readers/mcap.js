// Reads out.mcap in some folders with Foxglove's own reader, by its index and as a stream, with CRCs checked.
// It prints the rows, and the foxglove.* messages as their published schemas decode them.
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";
import schemas from "@foxglove/schemas/internal.js";
import { decompress } from "fzstd";
import protobuf from "protobufjs";
import descriptor from "protobufjs/ext/descriptor.js";
import { plain } from "./plain.js";

const decompressHandlers = { zstd: (data, size) => decompress(data, new Uint8Array(Number(size))) };

const published = protobuf.Root.fromJSON(protobuf.common.get("google/protobuf/timestamp.proto"));
for (const name of ["RawImage", "CompressedImage", "Log", "PoseInFrame", "Pose", "Vector3", "Quaternion"]) {
  const enums = name === "Log" ? [schemas.foxgloveEnumSchemas.LogLevel] : [];
  protobuf.parse(schemas.generateProto(schemas.foxgloveMessageSchemas[name], enums), published, { keepCase: true });
}

function streamed(data) {
  const reader = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  const messages = [];
  reader.append(data);
  for (let record; (record = reader.nextRecord()); ) if (record.type === "Message") messages.push(record);
  assert(reader.done());
  return messages;
}

function flatten(object, prefix, row) {
  for (const [name, value] of Object.entries(object)) {
    if (value instanceof Uint8Array) row[prefix + name] = [...value];
    else if (typeof value === "object" && !Array.isArray(value)) flatten(value, `${prefix}${name}.`, row);
    else row[prefix + name] = value;
  }
  return row;
}

const files = {};
for (const folder of process.argv.slice(2)) {
  const data = readFileSync(`${folder}/out.mcap`);
  const readable = { size: async () => BigInt(data.length), read: async (at, size) => data.subarray(Number(at), Number(at + size)) };
  const reader = await McapIndexedReader.Initialize({ readable, decompressHandlers });
  const inOrder = streamed(data);
  const byTime = [];
  for await (const m of reader.readMessages({ validateCrcs: true })) byTime.push(m);
  const key = (m) => `${m.channelId} ${m.sequence} ${m.logTime} ${Buffer.from(m.data).toString("base64")}`;
  assert.deepEqual(byTime.map(key).sort(), inOrder.map(key).sort());
  assert(byTime.every((m, i) => i === 0 || byTime[i - 1].logTime <= m.logTime));
  assert.equal(reader.statistics.messageCount, BigInt(inOrder.length));
  assert.equal(reader.statistics.messageStartTime, byTime[0]?.logTime ?? 0n);
  assert.equal(reader.statistics.messageEndTime, byTime.at(-1)?.logTime ?? 0n);

  const types = new Map();
  const file = (files[`${folder}/out.mcap`] = { rows: [], views: [] });
  for (const m of inOrder) {
    const channel = reader.channelsById.get(m.channelId);
    const schema = reader.schemasById.get(channel.schemaId);
    if (!types.has(schema.id)) {
      types.set(schema.id, protobuf.Root.fromDescriptor(descriptor.FileDescriptorSet.decode(schema.data), { keepCase: true }).lookupType(schema.name));
    }
    const decode = (type) => flatten(type.toObject(type.decode(m.data), { longs: BigInt }), "", {});
    const row = decode(types.get(schema.id));
    if (schema.name.startsWith("foxglove.")) {
      assert.deepEqual(decode(published.lookupType(schema.name)), row);
      file.views.push({ topic: channel.topic, schema: schema.name, number: m.sequence, ...row });
      continue;
    }
    for (const name of Object.keys(row).filter((name) => name.endsWith("_present") && row[name.slice(0, -8)])) {
      const list = name.slice(0, -"_present".length);
      row[list] = row[list].filter((_, i) => row[name][i]);
      delete row[name];
    }
    file.rows.push({ ...row, time: m.logTime });
  }
}
console.log(JSON.stringify(files, plain));
