const n = Number(require("fs").readFileSync(0, "utf8"));
const code = [
  ["load", 0], ["push", 1], ["add", 0], ["store", 0],
  ["load", 1], ["load", 0], ["add", 0], ["modulo", 997], ["store", 1],
  ["load", 0], ["until", n], ["halt", 0],
];
const stack = [], slots = [0, 0];
let at = 0;
while (code[at][0] !== "halt") {
  const name = code[at][0], operand = code[at][1];
  at++;
  if (name === "push") stack.push(operand);
  else if (name === "load") stack.push(slots[operand]);
  else if (name === "store") slots[operand] = stack.pop();
  else if (name === "add") stack.push(stack.pop() + stack.pop());
  else if (name === "modulo") stack.push(stack.pop() % operand);
  else if (stack.pop() < operand) at = 0;
}
console.log(slots[1]);
