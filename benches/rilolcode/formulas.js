const n = Number(require("fs").readFileSync(0, "utf8"));

class Constant {
  constructor(value) {
    this.value = value;
  }
  at(x) {
    return this.value;
  }
}

class Variable {
  at(x) {
    return x;
  }
}

class Sum {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
  at(x) {
    return this.left.at(x) + this.right.at(x);
  }
}

class Product {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
  at(x) {
    return this.left.at(x) * this.right.at(x);
  }
}

function build(depth, label) {
  if (depth === 0) return label % 3 === 0 ? new Variable() : new Constant((label % 7) / 9);
  const left = build(depth - 1, 2 * label), right = build(depth - 1, 2 * label + 1);
  return label % 5 < 3 ? new Sum(left, right) : new Product(left, right);
}

const formula = build(7, 1);
let area = 0;
for (let i = 1; i <= n; i++) area += formula.at(i / n) / n;
console.log(Math.floor(area * 1000000));
