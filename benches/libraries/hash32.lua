local n = io.read("*n")
local band, bxor, lshift, rshift, tobit = bit.band, bit.bxor, bit.lshift, bit.rshift, bit.tobit
local entries = {}
for byte = 0, 255 do
  local entry = byte
  for _ = 1, 8 do entry = bxor(rshift(entry, 1), band(entry, 1) * 0xedb88320) end
  entries[byte] = entry
end
local state, crc, fnv = tobit(2463534242), -1, tobit(2166136261)
for _ = 1, n do
  state = bxor(state, lshift(state, 13))
  state = bxor(state, rshift(state, 17))
  state = bxor(state, lshift(state, 5))
  local byte = band(state, 255)
  crc = bxor(entries[band(bxor(crc, byte), 255)], rshift(crc, 8))
  fnv = bxor(fnv, byte)
  -- The whole product would not be exact in a float.
  fnv = tobit(lshift(fnv, 24) + fnv * 403)
end
print(string.format("%.0f %.0f", bit.bnot(crc) % 2 ^ 32, fnv % 2 ^ 32))
