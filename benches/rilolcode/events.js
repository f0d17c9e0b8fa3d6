class Heap {
  items = [];
  push(item) {
    let at = this.items.length;
    this.items.push(item);
    while (at > 0) {
      const above = (at - 1) >> 1;
      if (this.items[above][0] <= item[0]) break;
      this.items[at] = this.items[above];
      at = above;
    }
    this.items[at] = item;
  }
  pop() {
    const first = this.items[0], last = this.items.pop(), count = this.items.length;
    let at = 0;
    while (2 * at + 1 < count) {
      let child = 2 * at + 1;
      if (child + 1 < count && this.items[child + 1][0] < this.items[child][0]) child++;
      if (last[0] <= this.items[child][0]) break;
      this.items[at] = this.items[child];
      at = child;
    }
    if (count > 0) this.items[at] = last;
    return first;
  }
}
const n = Number(require("fs").readFileSync(0, "utf8"));
const queue = new Heap();
for (let source = 1; source <= 1000; source++) queue.push([source / 1000, source]);
let seed = 1, total = 0;
for (let i = 0; i < n; i++) {
  const event = queue.pop();
  total += event[1];
  seed = (seed * 1103 + 12345) % 1000003;
  queue.push([event[0] + seed / 1000003, event[1]]);
}
console.log(`${total} ${Math.floor(queue.pop()[0])}`);
