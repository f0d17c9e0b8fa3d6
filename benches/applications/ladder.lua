-- Finds the longest word ladder from a word, among as many made-up words as the input says.
local seed, size = 42, io.read("*n")
local function random(n)
  seed = (seed * 1664525 + 1013904223) % 4294967296
  return math.floor(seed * n / 4294967296)
end

local letters, words, start = { "a", "e", "l", "s", "t" }, {}, ""
for _ = 1, size do
  start = ""
  for _ = 1, 8 do start = start .. letters[random(5) + 1] end
  words[start] = true
end

local steps, queue = { [start] = 0 }, { start }
for _, word in ipairs(queue) do
  for at = 1, #word do
    for _, letter in ipairs(letters) do
      local next = word:sub(1, at - 1) .. letter .. word:sub(at + 1)
      if words[next] and not steps[next] then
        steps[next] = steps[word] + 1
        queue[#queue + 1] = next
      end
    end
  end
end
print(string.format("%d %s %d", #queue, queue[#queue], steps[queue[#queue]]))
