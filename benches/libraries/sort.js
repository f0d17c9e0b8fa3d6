const n = Number(require("fs").readFileSync(0, "utf8"));
let seed = 1;
const next = () => (seed = (seed * 48271) % 2147483647);
const numbers = [];
for (let i = 0; i < n; i++) numbers.push(next());
let check = 0;
for (const number of numbers.sort((a, b) => a - b)) check = (check * 31 + number) % 1000000007;
console.log(String(check));
