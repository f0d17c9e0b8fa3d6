local function convolve(signal, taps)
  local result, size = {}, #signal
  for i = 1, size do
    local sum = 0
    for k = 1, #taps do
      local at = i - k + 1
      sum = sum + taps[k] * signal[at < 1 and at + size or at]
    end
    result[i] = sum
  end
  return result
end
local function normalise(signal)
  local peak = 0
  for i = 1, #signal do peak = math.max(peak, math.abs(signal[i])) end
  for i = 1, #signal do signal[i] = signal[i] / peak end
end
local taps, signal = {}, {}
for k = 1, 24 do taps[k] = 1 / k end
for i = 1, 5000 do signal[i] = i * i % 1009 / 500 - 1 end
for _ = 1, io.read("*n") do
  signal = convolve(signal, taps)
  normalise(signal)
end
print(string.format("%d", math.floor(signal[1235] * 1000000000)))
