local Heap = {}
Heap.__index = Heap
function Heap:push(item)
  local at = #self.items + 1
  while at > 1 do
    local above = math.floor(at / 2)
    if self.items[above][1] <= item[1] then break end
    self.items[at] = self.items[above]
    at = above
  end
  self.items[at] = item
end
function Heap:pop()
  local first, last = self.items[1], table.remove(self.items)
  local count, at = #self.items, 1
  while 2 * at <= count do
    local child = 2 * at
    if child < count and self.items[child + 1][1] < self.items[child][1] then child = child + 1 end
    if last[1] <= self.items[child][1] then break end
    self.items[at] = self.items[child]
    at = child
  end
  if count > 0 then self.items[at] = last end
  return first
end
local queue = setmetatable({items = {}}, Heap)
for source = 1, 1000 do queue:push({source / 1000, source}) end
local seed, total = 1, 0
for _ = 1, io.read("*n") do
  local event = queue:pop()
  total = total + event[2]
  seed = (seed * 1103 + 12345) % 1000003
  queue:push({event[1] + seed / 1000003, event[2]})
end
print(string.format("%d %d", total, math.floor(queue:pop()[1])))
