const n = Number(require("fs").readFileSync(0, "utf8"));
const known = new Map([[1, 0]]);

function steps(value) {
  if (known.has(value)) return known.get(value);
  const count = 1 + steps(value % 2 === 0 ? value / 2 : 3 * value + 1);
  known.set(value, count);
  return count;
}

const groups = new Map();
for (let start = 1; start <= n; start++) {
  const length = steps(start);
  if (!groups.has(length)) groups.set(length, []);
  groups.get(length).push(start);
}
let commonest = 0;
for (const [length, starts] of groups)
  if (starts.length > groups.get(commonest).length) commonest = length;
console.log(`${known.size} ${commonest} ${groups.get(commonest).length}`);
