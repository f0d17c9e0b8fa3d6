function shorten(distance, n) {
  for (let via = 0; via < n; via++)
    for (let i = 0; i < n; i++)
      for (let k = 0; k < n; k++) {
        const detour = distance[i * n + via] + distance[via * n + k];
        if (detour < distance[i * n + k]) distance[i * n + k] = detour;
      }
}
const n = Number(require("fs").readFileSync(0, "utf8"));
const distance = [];
for (let i = 0, seed = 1; i < n * n; i++) {
  seed = (seed * 48271) % 2147483647;
  distance.push(1 + (seed % 10000));
}
shorten(distance, n);
console.log(distance.reduce((total, length) => total + length));
