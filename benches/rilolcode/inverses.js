const divide = (a, b) => [Math.floor(a / b), a % b];
function bezout(a, b) {
  if (b === 0) return [a, 1, 0];
  const parts = divide(a, b);
  const inner = bezout(b, parts[1]);
  return [inner[0], inner[2], inner[1] - parts[0] * inner[2]];
}
function digitSum(number) {
  let sum = 0;
  while (number !== 0) {
    const parts = divide(number, 10);
    number = parts[0];
    sum += parts[1];
  }
  return sum;
}
const n = Number(require("fs").readFileSync(0, "utf8"));
const prime = 998244353;
let total = 0;
for (let a = 1; a <= n; a++) total += digitSum((bezout(a, prime)[1] + prime) % prime);
console.log(total);
