const n = Number(require("fs").readFileSync(0, "utf8"));
const d = Array.from({ length: n }, () => new Array(n).fill(1e18));
for (let i = 0; i < n; i++) {
  d[i][i] = 0;
  d[i][(i * 7 + 1) % n] = (i % 13) + 1;
  d[i][(i + 1) % n] = (i % 29) + 1;
}
for (let k = 0; k < n; k++)
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++)
      if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
console.log(d[3][2]);
