const n = Number(require("fs").readFileSync(0, "utf8"));
const a = (i, j) => 1 / (((i + j) * (i + j + 1)) / 2 + i + 1);
function multiply(u, transposed) {
  const v = [];
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += (transposed ? a(j, i) : a(i, j)) * u[j];
    v.push(sum);
  }
  return v;
}
let u = new Array(n).fill(1);
for (let k = 0; k < 10; k++) u = multiply(multiply(u, false), true);
console.log(Math.floor(u[0] * 1000));
