local function grid(size)
  local rows = {}
  for i = 1, size do
    rows[i] = {}
    for j = 1, size do rows[i][j] = i == 1 and 100 or 0 end
  end
  return rows
end
local n = io.read("*n")
local a, b = grid(n), grid(n)
for _ = 1, 600 do
  for i = 2, n - 1 do
    for j = 2, n - 1 do
      b[i][j] = (a[i - 1][j] + a[i + 1][j] + a[i][j - 1] + a[i][j + 1]) * 0.25
    end
  end
  a, b = b, a
end
print(string.format("%d", math.floor(a[6][math.floor(n / 2) + 1] * 1000)))
