const n = Number(require("fs").readFileSync(0, "utf8"));
const xs = [];
for (let i = 1; i <= 2000; i++) xs.push(((i * 37) % 101) / 50 - 1);
let slope = 0;
let loss = 0;
for (let step = 0; step < n; step++) {
  let gradient = 0;
  for (const x of xs) {
    const chance = 1 / (1 + Math.exp(-slope * x));
    gradient += (chance - 0.5 - 0.4 * x) * x;
    loss -= Math.log(chance);
  }
  slope -= gradient / 2000;
}
console.log(Math.floor(loss / 100));
