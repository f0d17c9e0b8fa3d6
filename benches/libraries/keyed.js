const n = Number(require("fs").readFileSync(0, "utf8"));
let seed = 1;
const next = () => (seed = (seed * 48271) % 2147483647);
function check(players) {
  let sum = 0;
  for (const player of players) sum = (sum * 31 + player.score) % 1000000007;
  console.log(String(sum));
}
const players = [];
for (let i = 0; i < n; i++) players.push({ name: `player ${next()}`, score: next() });
check(players.sort((a, b) => b.score - a.score));
check(players.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0)));
