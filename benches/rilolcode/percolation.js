const side = 100;
const parent = new Array(side * side).fill(0), size = new Array(side * side).fill(0);
let clusters = 0, seed = 1;
function coin() {
  seed = (seed * 1103 + 12345) % 1000003;
  return seed < 500000;
}
function find(cell) {
  while (parent[cell] !== cell) cell = parent[cell] = parent[parent[cell]];
  return cell;
}
function unite(a, b) {
  a = find(a);
  b = find(b);
  if (a === b) return;
  if (size[a] < size[b]) {
    parent[a] = b;
    size[b] += size[a];
  } else {
    parent[b] = a;
    size[a] += size[b];
  }
  clusters--;
}
function trial() {
  for (let cell = 0; cell < parent.length; cell++) {
    parent[cell] = cell;
    size[cell] = 1;
    clusters++;
    if (cell % side > 0 && coin()) unite(cell, cell - 1);
    if (cell >= side && coin()) unite(cell, cell - side);
  }
}
const n = Number(require("fs").readFileSync(0, "utf8"));
for (let i = 0; i < n; i++) trial();
console.log(clusters);
