const n = Number(require("fs").readFileSync(0, "utf8"));
const square = (x) => x * x;
const triple = (x) => 3 * x + 1;
const halve = (x) => Math.floor(x / 2);
const isOdd = (x) => x % 2 === 1;
const mix = (sum, x) => (sum * 31 + x) % 1000003;

const numbers = Array.from({ length: 1000 }, (_, i) => i + 1);
const changes = [square, triple, halve];
let checksum = 0;
for (let round = 1; round <= n; round++)
  checksum = numbers.map(changes[round % 3]).filter(isOdd).reduce(mix, checksum);
console.log(checksum);
