local side, parent, size, clusters, seed = 100, {}, {}, 0, 1
local function coin()
  seed = (seed * 1103 + 12345) % 1000003
  return seed < 500000
end
local function find(cell)
  while parent[cell] ~= cell do
    parent[cell] = parent[parent[cell]]
    cell = parent[cell]
  end
  return cell
end
local function unite(a, b)
  a, b = find(a), find(b)
  if a == b then return end
  if size[a] < size[b] then
    parent[a], size[b] = b, size[b] + size[a]
  else
    parent[b], size[a] = a, size[a] + size[b]
  end
  clusters = clusters - 1
end
local function trial()
  for cell = 1, side * side do
    parent[cell], size[cell], clusters = cell, 1, clusters + 1
    if (cell - 1) % side > 0 and coin() then unite(cell, cell - 1) end
    if cell > side and coin() then unite(cell, cell - side) end
  end
end
for _ = 1, io.read("*n") do trial() end
print(clusters)
