-- Writes as many lines of sales as the input says, reads them back, and totals them by town and product.
local seed, size = 42, io.read("*n")
local function random(n)
  seed = (seed * 1664525 + 1013904223) % 4294967296
  return math.floor(seed * n / 4294967296)
end

local towns, lines = { "Oslo", "Lima", "Marseille", "Kyoto", "Wellington", "Accra", "Thessaloniki" }, {}
for order = 1, size do
  lines[order] = string.format("%d,%s,product %d,%d,%d", order, towns[random(7) + 1], random(500), random(9) + 1, random(10000))
end

local totals, groups = {}, {}
for line in table.concat(lines, "\n"):gmatch("[^\n]+") do
  local fields = {}
  for field in line:gmatch("[^,]+") do fields[#fields + 1] = field end
  local group = fields[2]:upper() .. ", " .. fields[3]
  totals[group] = (totals[group] or 0) + tonumber(fields[4]) * tonumber(fields[5])
end
for group in pairs(totals) do groups[#groups + 1] = group end
table.sort(groups)
for _, group in ipairs(groups) do print(string.format("%s: %d", group, totals[group])) end
