const n = Number(require("fs").readFileSync(0, "utf8"));

class Heap {
  items = [];

  push(item) {
    let at = this.items.length;
    this.items.push(item);
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (this.items[parent][0] <= item[0]) break;
      this.items[at] = this.items[parent];
      at = parent;
    }
    this.items[at] = item;
  }

  pop() {
    const items = this.items, least = items[0], last = items.pop();
    let at = 0;
    while (2 * at + 1 < items.length) {
      let child = 2 * at + 1;
      if (child + 1 < items.length && items[child + 1][0] < items[child][0]) child++;
      if (last[0] <= items[child][0]) break;
      items[at] = items[child];
      at = child;
    }
    if (items.length > 0) items[at] = last;
    return least;
  }
}

function totalDistance(graph, source) {
  const best = new Array(graph.length).fill(null), heap = new Heap();
  let total = 0;
  best[source] = 0;
  heap.push([0, source]);
  while (heap.items.length > 0) {
    const entry = heap.pop();
    if (entry[0] > best[entry[1]]) continue;
    total += entry[0];
    for (const edge of graph[entry[1]]) {
      const cost = entry[0] + edge[1];
      if (best[edge[0]] === null || cost < best[edge[0]]) {
        best[edge[0]] = cost;
        heap.push([cost, edge[0]]);
      }
    }
  }
  return total;
}

const roads = [];
for (let node = 0, seed = 1; node < n; node++) {
  const edges = [];
  for (let i = 0; i < 5; i++) {
    seed = (seed * 16807) % 2147483647;
    edges.push([seed % n, 1 + (seed % 97)]);
  }
  roads.push(edges);
}
for (let source = 0; source < 20; source++) console.log(totalDistance(roads, source));
