const n = Number(require("fs").readFileSync(0, "utf8"));
const size = 512;
const kernel = [[0.0625, 0.125, 0.0625], [0.125, 0.25, 0.125], [0.0625, 0.125, 0.0625]];
let image = [];
for (let y = 0; y < size; y++) {
  image.push([]);
  for (let x = 0; x < size; x++) image[y].push((x * y) % 256);
}
for (let round = 0; round < n; round++) {
  const blurred = [];
  for (let y = 0; y < size; y++) blurred.push(new Array(size).fill(0));
  for (let y = 1; y < size - 1; y++) {
    for (let x = 1; x < size - 1; x++) {
      let sum = 0;
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = -1; dx <= 1; dx++) sum += image[y + dy][x + dx] * kernel[dy + 1][dx + 1];
      }
      blurred[y][x] = sum;
    }
  }
  image = blurred;
}
console.log(Math.floor(image[100][100] * 1000));
