local counts, seed = {}, 1
for _ = 1, io.read("*n") do
  seed = seed * 48271 % 2147483647
  local key = seed % 1000 * 7919
  counts[key] = (counts[key] or 0) + 1
end
print(counts[7919])
