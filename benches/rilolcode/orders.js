const n = Number(require("fs").readFileSync(0, "utf8"));
const orders = [];
for (let i = 1; i <= 20000; i++) {
  orders.push({ state: ["open", "paid", "sent"][i % 3], price: (i % 1000) / 8, amount: i % 7 });
}
let total = 0;
for (let round = 0; round < n; round++) {
  for (const order of orders) {
    if (order.state !== "open" && order.amount > 1) total += order.price * order.amount;
  }
}
console.log(Math.floor(total));
