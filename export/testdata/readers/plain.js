// A replacer for JSON.stringify that keeps what JSON would lose.
export function plain(_, value) {
  if (typeof value === "bigint") return { int: value.toString() };
  if (typeof value !== "number") return value;
  return { float: Object.is(value, -0) ? "-0" : value.toExponential() };
}
