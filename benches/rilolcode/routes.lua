local function shorten(distance, n)
  for via = 0, n - 1 do
    for i = 0, n - 1 do
      for k = 1, n do
        local detour = distance[i * n + via + 1] + distance[via * n + k]
        if detour < distance[i * n + k] then distance[i * n + k] = detour end
      end
    end
  end
end
local n, distance, seed = io.read("*n"), {}, 1
for i = 1, n * n do
  seed = seed * 48271 % 2147483647
  distance[i] = 1 + seed % 10000
end
shorten(distance, n)
local total = 0
for _, length in ipairs(distance) do total = total + length end
print(string.format("%d", total))
