const n = Number(require("fs").readFileSync(0, "utf8"));

function arccot(x, unit) {
  let power = unit / x, sum = power, divisor = 1n;
  while (power !== 0n) {
    power /= x * x;
    divisor += 2n;
    if (divisor % 4n === 1n) sum += power / divisor;
    else sum -= power / divisor;
  }
  return sum;
}

const one = 10n ** BigInt(n + 10);
console.log(String((4n * (4n * arccot(5n, one) - arccot(239n, one))) / 10n ** 11n));
