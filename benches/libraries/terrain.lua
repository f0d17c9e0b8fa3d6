local n = io.read("*n")
local seed = 1
local function next()
  seed = seed * 48271 % 2147483647
  return seed
end
local function less(a, b)
  if a[1] ~= b[1] then return a[1] < b[1] end
  if a[2] ~= b[2] then return a[2] < b[2] end
  return a[3] < b[3]
end
local function push(heap, item)
  local hole = #heap + 1
  while hole > 1 and less(item, heap[bit.rshift(hole, 1)]) do
    heap[hole] = heap[bit.rshift(hole, 1)]
    hole = bit.rshift(hole, 1)
  end
  heap[hole] = item
end
local function pop(heap)
  local least, last = heap[1], table.remove(heap)
  local hole, length = 1, #heap
  while 2 * hole <= length do
    local child = 2 * hole
    if child < length and less(heap[child + 1], heap[child]) then child = child + 1 end
    if not (less(heap[child], last)) then break end
    heap[hole] = heap[child]
    hole = child
  end
  if length > 0 then heap[hole] = last end
  return least
end
local costs, best = {}, {}
for i = 0, n * n - 1 do costs[i], best[i] = 1 + next() % 9, 1000000000 end
local steps = { { 0, 1 }, { 1, 0 }, { 0, -1 }, { -1, 0 } }
local open = { { 0, 0, 0 } }
while #open > 0 do
  local state = pop(open)
  for _, step in ipairs(steps) do
    local x, y = state[2] + step[1], state[3] + step[2]
    if math.min(x, y) >= 0 and math.max(x, y) < n then
      local cost = state[1] + costs[y * n + x]
      if cost < best[y * n + x] then
        best[y * n + x] = cost
        push(open, { cost, x, y })
      end
    end
  end
end
print(best[n * n - 1])
