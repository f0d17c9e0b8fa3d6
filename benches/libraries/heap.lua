local n = io.read("*n")
local seed = 1
local function next()
  seed = seed * 48271 % 2147483647
  return seed
end
local function push(heap, item)
  local hole = #heap + 1
  while hole > 1 and item < heap[bit.rshift(hole, 1)] do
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
    if child < length and heap[child + 1] < heap[child] then child = child + 1 end
    if not (heap[child] < last) then break end
    heap[hole] = heap[child]
    hole = child
  end
  if length > 0 then heap[hole] = last end
  return least
end
local events = {}
for _ = 1, 50000 do push(events, next() % 1000000) end
for _ = 1, n do push(events, pop(events) + next() % 1000000) end
print(pop(events))
