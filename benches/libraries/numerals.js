const n = Number(require("fs").readFileSync(0, "utf8"));
let seed = 1;
const next = () => (seed = (seed * 48271) % 2147483647);
let [whole, sum] = [0, 0];
for (let i = 0; i < n; i++) {
  const number = next();
  whole = (whole + parseInt(`${number}`, 10) + parseInt(number.toString(16), 16)) % 1000000007;
  sum += parseFloat((number / 7001).toFixed(3));
}
console.log(`${whole} ${sum.toFixed(1)}`);
