const n = Number(require("fs").readFileSync(0, "utf8"));
const syllables = ["ka", "lo", "mi", "ra", "tu", "ne", "ol", "ak", "s", "ee"];
let seed = 1;

function draw(limit) {
  seed = (seed * 16807) % 2147483647;
  return seed % limit;
}

function reverse(word) {
  let result = "";
  for (const letter of word) result = letter + result;
  return result;
}

let palindromes = 0, vowels = 0;
for (let number = 1; number <= n; number++) {
  let line = "";
  for (let i = 0; i < 8; i++) {
    for (let left = 1 + draw(4); left > 0; left--) line += syllables[draw(10)];
    line += " ";
  }
  const titled = [];
  for (const word of line.trim().split(" ")) {
    if (word === reverse(word)) palindromes++;
    titled.push(word[0].toUpperCase() + word.slice(1));
  }
  const title = titled.join(" ");
  for (let i = 0; i < title.length; i++) if ("aeiou".includes(title[i])) vowels++;
  if (number % 1000 === 0) console.log(`${number}: ${title}`);
}
console.log(`${palindromes} palindromes, ${vowels} vowels`);
