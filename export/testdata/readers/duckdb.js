// Prints what DuckDB reads from each Parquet file in some folders, as one JSON object by path.
import { readdirSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { plain } from "./plain.js";

const db = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
const files = {};
for (const folder of process.argv.slice(2)) {
  for (const name of readdirSync(folder).filter((name) => name.endsWith(".parquet"))) {
    const path = `${folder}/${name}`;
    const literal = `'${path.replaceAll("'", "''").replace(/[[*?]/g, "[$&]")}'`;
    // DuckDB renames columns that differ only in case, so the names come from the file's own schema.
    const schema = (await db.runAndReadAll(`select name, num_children from parquet_schema(${literal})`)).getRows();
    const names = [];
    for (let i = 1; i < schema.length; i += schema[i][1] ? 3 : 1) names.push(schema[i][0]);
    const table = await db.runAndReadAll(`select * from read_parquet(${literal})`);
    const value = (v) => (v?.items ? v.items.map(value) : (v?.micros ?? v));
    files[path] = {
      types: Object.fromEntries(names.map((name, i) => [name, table.columnType(i).toString()])),
      rows: table.getRows().map((row) => Object.fromEntries(names.map((name, i) => [name, value(row[i])]))),
    };
  }
}
console.log(JSON.stringify(files, plain));
