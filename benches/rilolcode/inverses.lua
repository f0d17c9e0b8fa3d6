local function divide(a, b) return math.floor(a / b), a % b end
local function bezout(a, b)
  if b == 0 then return a, 1, 0 end
  local quotient, rest = divide(a, b)
  local divisor, x, y = bezout(b, rest)
  return divisor, y, x - quotient * y
end
local function digit_sum(number)
  local sum, digit = 0, 0
  while number ~= 0 do
    number, digit = divide(number, 10)
    sum = sum + digit
  end
  return sum
end
local prime, total = 998244353, 0
for a = 1, io.read("*n") do
  local _, inverse = bezout(a, prime)
  total = total + digit_sum(inverse % prime)
end
print(string.format("%d", total))
