function plate(size) {
  const rows = Array.from({ length: size }, () => new Array(size).fill(0));
  rows[0].fill(100);
  return rows;
}
function step(old, next) {
  const last = old.length - 2;
  for (let y = 1; y <= last; y++)
    for (let x = 1; x <= last; x++) {
      const around = old[y - 1][x] + old[y + 1][x] + old[y][x - 1] + old[y][x + 1];
      next[y][x] = 0.2 * (old[y][x] + around);
    }
}
const n = Number(require("fs").readFileSync(0, "utf8"));
let now = plate(120), next = plate(120);
for (let i = 0; i < n; i++) {
  step(now, next);
  [now, next] = [next, now];
}
let total = 0;
for (const row of now) for (const heat of row) total += heat;
console.log(Math.floor(total * 1000));
