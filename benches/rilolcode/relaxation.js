const grid = (size) => Array.from({ length: size }, () => new Array(size).fill(0));
const n = Number(require("fs").readFileSync(0, "utf8"));
let a = grid(n), b = grid(n);
a[0].fill(100);
b[0].fill(100);
for (let t = 0; t < 600; t++) {
  for (let i = 1; i < n - 1; i++)
    for (let j = 1; j < n - 1; j++)
      b[i][j] = (a[i - 1][j] + a[i + 1][j] + a[i][j - 1] + a[i][j + 1]) * 0.25;
  [a, b] = [b, a];
}
console.log(Math.floor(a[5][n >> 1] * 1000));
