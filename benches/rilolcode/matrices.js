const n = Number(require("fs").readFileSync(0, "utf8"));

function make(size, shift) {
  const matrix = [];
  for (let i = 0; i < size; i++) {
    const row = [];
    for (let k = 0; k < size; k++) row.push(((i * k + shift) % 17) / 8.5 - 0.9);
    matrix.push(row);
  }
  return matrix;
}

function multiply(a, b) {
  const size = a.length, product = [];
  for (let i = 0; i < size; i++) {
    const row = new Array(size).fill(0);
    for (let column = 0; column < size; column++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += a[i][k] * b[k][column];
      row[column] = sum;
    }
    product.push(row);
  }
  return product;
}

const result = multiply(multiply(make(n, 1), make(n, 2)), make(n, 3));
let trace = 0;
for (let i = 0; i < n; i++) trace += result[i][i];
console.log(Math.floor(trace * 1000));
