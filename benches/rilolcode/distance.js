const n = Number(require("fs").readFileSync(0, "utf8"));

function strand(length, seed) {
  let letters = "";
  for (let i = 0; i < length; i++) {
    seed = (seed * 16807) % 2147483647;
    letters += "acgt"[seed % 4];
  }
  return letters;
}

function distance(a, b) {
  let previous = [];
  for (let k = 0; k <= b.length; k++) previous.push(k);
  for (let i = 1; i <= a.length; i++) {
    const current = new Array(b.length + 1).fill(i);
    for (let k = 1; k <= b.length; k++) {
      let replace = previous[k - 1];
      if (a[i - 1] !== b[k - 1]) replace++;
      current[k] = Math.min(replace, Math.min(previous[k], current[k - 1]) + 1);
    }
    previous = current;
  }
  return previous[b.length];
}

console.log(distance(strand(n, 1), strand(n, 2024)));
