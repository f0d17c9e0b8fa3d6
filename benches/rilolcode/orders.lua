local n = io.read("*n")
local orders = {}
for i = 1, 20000 do
  orders[i] = { state = ({ "open", "paid", "sent" })[i % 3 + 1], price = i % 1000 / 8, amount = i % 7 }
end
local total = 0
for _ = 1, n do
  for _, order in ipairs(orders) do
    if order.state ~= "open" and order.amount > 1 then total = total + order.price * order.amount end
  end
end
print(string.format("%d", math.floor(total)))
