const n = Number(require("fs").readFileSync(0, "utf8"));
let state = 0n;
function next() {
  state = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
  let z = BigInt.asUintN(64, (state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n);
  z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
  return z ^ (z >> 31n);
}
function hash(number) {
  let sum = 0xcbf29ce484222325n;
  for (let shift = 0n; shift < 64n; shift += 8n) {
    sum = BigInt.asUintN(64, (sum ^ ((number >> shift) & 255n)) * 0x100000001b3n);
  }
  return sum;
}
const buckets = new Array(1009).fill(0);
for (let i = 0; i < n; i++) buckets[Number(hash(next()) % 1009n)]++;
console.log(`${buckets[0]} ${buckets[500]} ${buckets[1008]}`);
