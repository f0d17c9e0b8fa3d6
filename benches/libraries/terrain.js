const n = Number(require("fs").readFileSync(0, "utf8"));
let seed = 1;
const next = () => (seed = (seed * 48271) % 2147483647);
const less = (a, b) => (a[0] !== b[0] ? a[0] < b[0] : a[1] !== b[1] ? a[1] < b[1] : a[2] < b[2]);
function push(heap, item) {
  let hole = heap.length;
  while (hole > 0 && less(item, heap[(hole - 1) >> 1])) {
    heap[hole] = heap[(hole - 1) >> 1];
    hole = (hole - 1) >> 1;
  }
  heap[hole] = item;
}
function pop(heap) {
  const least = heap[0];
  const last = heap.pop();
  let hole = 0;
  for (let child = 1; child < heap.length; child = 2 * hole + 1) {
    if (child + 1 < heap.length && less(heap[child + 1], heap[child])) child++;
    if (!(less(heap[child], last))) break;
    heap[hole] = heap[child];
    hole = child;
  }
  if (heap.length > 0) heap[hole] = last;
  return least;
}
const costs = [];
for (let i = 0; i < n * n; i++) costs.push(1 + (next() % 9));
const best = new Array(n * n).fill(1000000000);
const steps = [[0, 1], [1, 0], [0, -1], [-1, 0]];
const open = [[0, 0, 0]];
while (open.length > 0) {
  const state = pop(open);
  for (const step of steps) {
    const x = state[1] + step[0];
    const y = state[2] + step[1];
    if (Math.min(x, y) >= 0 && Math.max(x, y) < n) {
      const cost = state[0] + costs[y * n + x];
      if (cost < best[y * n + x]) {
        best[y * n + x] = cost;
        push(open, [cost, x, y]);
      }
    }
  }
}
console.log(String(best[n * n - 1]));
