const n = Number(require("fs").readFileSync(0, "utf8"));

function product(low, high) {
  if (low === high) return BigInt(low);
  const middle = (low + high) >> 1;
  return product(low, middle) * product(middle + 1, high);
}

console.log(String(product(1, n)));
