const n = +require('fs').readFileSync(0, 'utf8');
const turns = [1, 1, 3, 3], steps = [[0, 1], [1, 0], [0, -1], [-1, 0]], cells = new Map();
let x = 0, y = 0, facing = 0, total = 0;
for (let i = 0; i < n; i++) {
  const place = x * 10007 + y, colour = cells.get(place) ?? 0;
  cells.set(place, (colour + 1) % 4);
  facing = (facing + turns[colour]) % 4;
  x += steps[facing][0]; y += steps[facing][1];
}
for (const colour of cells.values()) total += colour;
console.log(`${cells.size} ${total} ${x} ${y}`);
