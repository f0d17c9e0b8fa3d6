const n = Number(require("fs").readFileSync(0, "utf8"));
let seed = 1;
const next = () => (seed = (seed * 48271) % 2147483647);
function push(heap, item) {
  let hole = heap.length;
  while (hole > 0 && item < heap[(hole - 1) >> 1]) {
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
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (!(heap[child] < last)) break;
    heap[hole] = heap[child];
    hole = child;
  }
  if (heap.length > 0) heap[hole] = last;
  return least;
}
const events = [];
for (let i = 0; i < 50000; i++) push(events, next() % 1000000);
for (let i = 0; i < n; i++) push(events, pop(events) + (next() % 1000000));
console.log(String(pop(events)));
