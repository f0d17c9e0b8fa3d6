const n = Number(require("fs").readFileSync(0, "utf8"));
const counts = new Map();
let seed = 1;
for (let i = 0; i < n; i++) {
  seed = (seed * 48271) % 2147483647;
  const key = (seed % 1000) * 7919;
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
console.log(counts.get(7919));
