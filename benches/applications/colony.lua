-- Plays the Game of Life on an endless board, for as many generations as the input says.
local seed, size = 42, io.read("*n")
local function random(n)
  seed = (seed * 1664525 + 1013904223) % 4294967296
  return math.floor(seed * n / 4294967296)
end

local WIDE = 16384
local function step(alive)
  local neighbours, born = {}, {}
  for cell in pairs(alive) do
    for dx = -1, 1 do
      for dy = -1, 1 do
        if dx ~= 0 or dy ~= 0 then
          local near = cell + dx * WIDE + dy
          neighbours[near] = (neighbours[near] or 0) + 1
        end
      end
    end
  end
  for cell, count in pairs(neighbours) do
    if count == 3 or (count == 2 and alive[cell]) then born[cell] = true end
  end
  return born
end

local alive, count = {}, 0
for _ = 1, 16000 do alive[8192 * WIDE + 8192 + random(200) * WIDE + random(200)] = true end
for _ = 1, size do alive = step(alive) end
for _ in pairs(alive) do count = count + 1 end
print(count)
