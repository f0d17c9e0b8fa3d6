local n = io.read("*n")
local seed = 1
local function next()
  seed = seed * 48271 % 2147483647
  return seed
end
local function check(players)
  local sum = 0
  for _, player in ipairs(players) do sum = (sum * 31 + player.score) % 1000000007 end
  print(sum)
end
local players = {}
for i = 1, n do players[i] = { name = "player " .. next(), score = next() } end
table.sort(players, function(a, b) return a.score > b.score end)
check(players)
table.sort(players, function(a, b) return a.name < b.name end)
check(players)
