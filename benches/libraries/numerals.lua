local n = io.read("*n")
local seed = 1
local function next()
  seed = seed * 48271 % 2147483647
  return seed
end
local whole, sum = 0, 0
for _ = 1, n do
  local number = next()
  whole = (whole + tonumber(tostring(number)) + tonumber(string.format("%x", number), 16)) % 1000000007
  sum = sum + tonumber(string.format("%.3f", number / 7001))
end
print(string.format("%d %.1f", whole, sum))
