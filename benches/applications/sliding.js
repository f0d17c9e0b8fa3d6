// Visits as many positions of the fifteen puzzle as the input says, nearest first.
let seed = 42;
function random(n) {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return Math.floor((seed >>> 0) * n / 4294967296);
}
const size = parseInt(require("fs").readFileSync(0, "utf8"));

const start = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0], key = (board) => String.fromCharCode(...board);
const moves = new Map([[key(start), 0]]), queue = [start];
for (let head = 0; queue.length < size; head++) {
  const board = queue[head], hole = board.indexOf(0), made = moves.get(key(board));
  for (const [down, right] of [[-1, 0], [1, 0], [0, -1], [0, 1]]) {
    const row = (hole >> 2) + down, column = (hole % 4) + right;
    if (row < 0 || row > 3 || column < 0 || column > 3) continue;
    const next = board.slice();
    next[hole] = next[row * 4 + column];
    next[row * 4 + column] = 0;
    const name = key(next);
    if (!moves.has(name)) {
      moves.set(name, made + 1);
      queue.push(next);
    }
  }
}
console.log(`${queue.length} ${moves.get(key(queue.at(-1)))}`);
