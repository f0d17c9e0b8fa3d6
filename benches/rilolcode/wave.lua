local n = io.read("*n")
local size, height, speed = 10000, {}, {}
for i = 1, size do height[i], speed[i] = 0, 0 end
for i = 0, 99 do height[5001 + i] = i * n end
for _ = 1, n do
  for i = 2, size - 1 do speed[i] = speed[i] + 0.1 * (height[i - 1] - 2 * height[i] + height[i + 1]) end
  for i = 1, size do height[i] = height[i] + speed[i] end
end
print(math.floor(height[5051]))
