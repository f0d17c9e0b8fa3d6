local n = io.read("*n")
local turns, steps, cells = {1, 1, 3, 3}, {{0, 1}, {1, 0}, {0, -1}, {-1, 0}}, {}
local x, y, facing, size, total = 0, 0, 0, 0, 0
for _ = 1, n do
  local place = x * 10007 + y
  local colour = cells[place] or 0
  cells[place] = (colour + 1) % 4
  facing = (facing + turns[colour + 1]) % 4
  x = x + steps[facing + 1][1]; y = y + steps[facing + 1][2]
end
for _, colour in pairs(cells) do size = size + 1; total = total + colour end
print(string.format("%d %d %d %d", size, total, x, y))
