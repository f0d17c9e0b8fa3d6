-- Visits as many positions of the fifteen puzzle as the input says, nearest first.
local seed, size = 42, io.read("*n")
local function random(n)
  seed = (seed * 1664525 + 1013904223) % 4294967296
  return math.floor(seed * n / 4294967296)
end

local start, head = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0 }, 1
local function key(board) return string.char(unpack(board)) end
local moves, queue = { [key(start)] = 0 }, { start }
local steps = { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } }
while #queue < size do
  local board, hole = queue[head], 0
  local made = moves[key(board)]
  head = head + 1
  while board[hole + 1] ~= 0 do hole = hole + 1 end
  for _, step in ipairs(steps) do
    local row, column = math.floor(hole / 4) + step[1], hole % 4 + step[2]
    if row >= 0 and row < 4 and column >= 0 and column < 4 then
      local next = { unpack(board) }
      next[hole + 1], next[row * 4 + column + 1] = next[row * 4 + column + 1], 0
      local name = key(next)
      if not moves[name] then
        moves[name] = made + 1
        queue[#queue + 1] = next
      end
    end
  end
end
print(string.format("%d %d", #queue, moves[key(queue[#queue])]))
