local n = io.read("*n")
local xs, slope, loss = {}, 0, 0
for i = 1, 2000 do xs[i] = i * 37 % 101 / 50 - 1 end
for _ = 1, n do
  local gradient = 0
  for _, x in ipairs(xs) do
    local chance = 1 / (1 + math.exp(-slope * x))
    gradient = gradient + (chance - 0.5 - 0.4 * x) * x
    loss = loss - math.log(chance)
  end
  slope = slope - gradient / 2000
end
print(string.format("%d", math.floor(loss / 100)))
