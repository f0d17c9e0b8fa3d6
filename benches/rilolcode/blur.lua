local n = io.read("*n")
local size = 512
local kernel = { { 0.0625, 0.125, 0.0625 }, { 0.125, 0.25, 0.125 }, { 0.0625, 0.125, 0.0625 } }
local image = {}
for y = 1, size do
  image[y] = {}
  for x = 1, size do image[y][x] = (x - 1) * (y - 1) % 256 end
end
for _ = 1, n do
  local blurred = {}
  for y = 1, size do
    blurred[y] = {}
    for x = 1, size do blurred[y][x] = 0 end
  end
  for y = 2, size - 1 do
    for x = 2, size - 1 do
      local sum = 0
      for dy = -1, 1 do
        for dx = -1, 1 do sum = sum + image[y + dy][x + dx] * kernel[dy + 2][dx + 2] end
      end
      blurred[y][x] = sum
    end
  end
  image = blurred
end
print(math.floor(image[101][101] * 1000))
