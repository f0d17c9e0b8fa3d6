// Plays the Game of Life on an endless board, for as many generations as the input says.
let seed = 42;
function random(n) {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return Math.floor((seed >>> 0) * n / 4294967296);
}
const size = parseInt(require("fs").readFileSync(0, "utf8"));

const WIDE = 16384, MIDDLE = 8192 * WIDE + 8192;
function step(alive) {
  const neighbours = new Map(), born = new Set();
  for (const cell of alive)
    for (let dx = -1; dx <= 1; dx++)
      for (let dy = -1; dy <= 1; dy++)
        if (dx || dy) {
          const near = cell + dx * WIDE + dy;
          neighbours.set(near, (neighbours.get(near) ?? 0) + 1);
        }
  for (const [cell, count] of neighbours) if (count === 3 || (count === 2 && alive.has(cell))) born.add(cell);
  return born;
}

let alive = new Set();
for (let i = 0; i < 16000; i++) alive.add(MIDDLE + random(200) * WIDE + random(200));
for (let i = 0; i < size; i++) alive = step(alive);
console.log(String(alive.size));
