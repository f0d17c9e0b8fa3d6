local n = io.read("*n")
local function a(i, j) return 1 / ((i + j) * (i + j + 1) / 2 + i + 1) end
local function multiply(u, transposed)
  local v = {}
  for i = 0, n - 1 do
    local sum = 0
    for j = 0, n - 1 do sum = sum + (transposed and a(j, i) or a(i, j)) * u[j] end
    v[i] = sum
  end
  return v
end
local u = {}
for i = 0, n - 1 do u[i] = 1 end
for _ = 1, 10 do u = multiply(multiply(u, false), true) end
print(string.format("%d", math.floor(u[0] * 1000)))
