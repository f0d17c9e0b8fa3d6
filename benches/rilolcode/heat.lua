local function plate(size)
  local rows = {}
  for y = 1, size do
    rows[y] = {}
    for x = 1, size do rows[y][x] = y == 1 and 100 or 0 end
  end
  return rows
end
local function step(old, new)
  local last = #old - 1
  for y = 2, last do
    for x = 2, last do
      local around = old[y - 1][x] + old[y + 1][x] + old[y][x - 1] + old[y][x + 1]
      new[y][x] = 0.2 * (old[y][x] + around)
    end
  end
end
local now, next = plate(120), plate(120)
for _ = 1, io.read("*n") do
  step(now, next)
  now, next = next, now
end
local total = 0
for _, row in ipairs(now) do
  for _, heat in ipairs(row) do total = total + heat end
end
print(string.format("%d", math.floor(total * 1000)))
