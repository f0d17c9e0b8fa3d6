const n = Number(require("fs").readFileSync(0, "utf8"));
const size = 10000;
const height = new Array(size).fill(0), speed = new Array(size).fill(0);
for (let i = 0; i < 100; i++) height[5000 + i] = i * n;
for (let step = 0; step < n; step++) {
  for (let i = 1; i < size - 1; i++) speed[i] += 0.1 * (height[i - 1] - 2 * height[i] + height[i + 1]);
  for (let i = 0; i < size; i++) height[i] += speed[i];
}
console.log(Math.floor(height[5050]));
