// Writes as many lines of sales as the input says, reads them back, and totals them by town and product.
let seed = 42;
function random(n) {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return Math.floor((seed >>> 0) * n / 4294967296);
}
const size = parseInt(require("fs").readFileSync(0, "utf8"));

const towns = ["Oslo", "Lima", "Marseille", "Kyoto", "Wellington", "Accra", "Thessaloniki"], lines = [];
for (let order = 1; order <= size; order++)
  lines.push(`${order},${towns[random(7)]},product ${random(500)},${random(9) + 1},${random(10000)}`);

const totals = new Map();
for (const line of lines.join("\n").split("\n")) {
  const fields = line.split(","), group = `${fields[1].toUpperCase()}, ${fields[2]}`;
  totals.set(group, (totals.get(group) ?? 0) + parseInt(fields[3]) * parseInt(fields[4]));
}
console.log([...totals.keys()].sort().map((group) => `${group}: ${totals.get(group)}`).join("\n"));
