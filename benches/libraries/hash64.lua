local n = io.read("*n")
local band, bxor, rshift = bit.band, bit.bxor, bit.rshift
local state = 0ULL
local function next()
  state = state + 0x9e3779b97f4a7c15ULL
  local z = bxor(state, rshift(state, 30)) * 0xbf58476d1ce4e5b9ULL
  z = bxor(z, rshift(z, 27)) * 0x94d049bb133111ebULL
  return bxor(z, rshift(z, 31))
end
local function hash(number)
  local sum = 0xcbf29ce484222325ULL
  for shift = 0, 56, 8 do sum = bxor(sum, band(rshift(number, shift), 255)) * 0x100000001b3ULL end
  return sum
end
local buckets = {}
for i = 0, 1008 do buckets[i] = 0 end
for _ = 1, n do
  local at = tonumber(hash(next()) % 1009)
  buckets[at] = buckets[at] + 1
end
print(buckets[0] .. " " .. buckets[500] .. " " .. buckets[1008])
