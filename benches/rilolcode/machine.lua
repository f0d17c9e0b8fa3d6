local n = io.read("*n")
local code = {
  { "load", 1 }, { "push", 1 }, { "add", 0 }, { "store", 1 },
  { "load", 2 }, { "load", 1 }, { "add", 0 }, { "modulo", 997 }, { "store", 2 },
  { "load", 1 }, { "until", n }, { "halt", 0 },
}
local push, pop = table.insert, table.remove
local stack, slots, at = {}, { 0, 0 }, 1
while code[at][1] ~= "halt" do
  local name, operand = code[at][1], code[at][2]
  at = at + 1
  if name == "push" then push(stack, operand)
  elseif name == "load" then push(stack, slots[operand])
  elseif name == "store" then slots[operand] = pop(stack)
  elseif name == "add" then push(stack, pop(stack) + pop(stack))
  elseif name == "modulo" then push(stack, pop(stack) % operand)
  elseif pop(stack) < operand then at = 1 end
end
print(slots[2])
