// Finds the longest word ladder from a word, among as many made-up words as the input says.
let seed = 42;
function random(n) {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return Math.floor((seed >>> 0) * n / 4294967296);
}
const size = parseInt(require("fs").readFileSync(0, "utf8"));

const letters = "aelst", words = new Set();
let start = "";
for (let i = 0; i < size; i++) {
  start = "";
  for (let k = 0; k < 8; k++) start += letters[random(5)];
  words.add(start);
}

const steps = new Map([[start, 0]]), queue = [start];
for (const word of queue)
  for (let at = 0; at < word.length; at++)
    for (const letter of letters) {
      const next = word.slice(0, at) + letter + word.slice(at + 1);
      if (words.has(next) && !steps.has(next)) {
        steps.set(next, steps.get(word) + 1);
        queue.push(next);
      }
    }
console.log(`${queue.length} ${queue.at(-1)} ${steps.get(queue.at(-1))}`);
