local n = io.read("*n")
local seed = 1
local function next()
  seed = seed * 48271 % 2147483647
  return seed
end
local numbers = {}
for i = 1, n do numbers[i] = next() end
table.sort(numbers)
local check = 0
for _, number in ipairs(numbers) do check = (check * 31 + number) % 1000000007 end
print(check)
