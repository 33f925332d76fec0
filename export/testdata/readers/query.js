// Runs the SQL on standard input in DuckDB, prints the last statement's rows as JSON, and fails if there are none.
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

const db = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
const rows = (await db.runAndReadAll(readFileSync(0, "utf8"))).getRowsJson();
assert(rows.length > 0);
console.log(JSON.stringify(rows));
