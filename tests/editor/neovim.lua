-- Works in the current folder as a user would, through Neovim's own commands.

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 20), "gave up waiting for " .. what)
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd.edit(name)
  wait_for("the server", function()
    return #vim.lsp.get_clients({ bufnr = 0, name = "esoc" }) == 1
  end)
end

local function expect_diagnostic(line, column, words)
  wait_for(words, function()
    local first = vim.diagnostic.get(0)[1]
    return first and first.lnum == line and first.col == column and first.message:find(words, 1, true)
  end)
end

local function expect_format(expected)
  vim.lsp.buf.format({ timeout_ms = 120000 })
  assert(text() == expected, text())
end

vim.fn.writefile({ "DEFINE größe AND INITIALIZE IT TO 1" }, "lib.rilol")
open("main.rilol", { "START WITH 1.0\r", "USE lib\r", "IF größe IS TRUE :\r", 'PRINT ["😀",größe,nope]\r', "ENDIF\r" })
expect_diagnostic(3, #'PRINT ["😀",größe,', "`nope` is not defined")

vim.cmd([[%s/nope/größe/]])
wait_for("the error to go", function()
  return #vim.diagnostic.get(0) == 0
end)

vim.api.nvim_win_set_cursor(0, { 4, #'PRINT ["😀",' })
vim.lsp.buf.rename("size")
wait_for("the new name", function()
  return text():find("size")
end)
expect_format('START WITH 1.0\nUSE lib\nIF size IS TRUE:\n    PRINT ["😀", size, size]\nENDIF')

-- The library has changed too, and is not saved.
vim.api.nvim_win_set_cursor(0, { 3, #"IF " })
vim.lsp.buf.definition()
wait_for("the definition", function()
  return vim.fn.expand("%:t") == "lib.rilol"
end)
assert(text() == "DEFINE size AND INITIALIZE IT TO 1", text())
assert(vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 1, #"DEFINE " }))

-- A library changes behind the editor's back, and it shows at the next key.
vim.fn.writefile({ "DEFINE old" }, "other.rilol")
open("user.rilol", { "START WITH 1.0", "USE other", "SET new TO 1" })
expect_diagnostic(2, #"SET ", "`new` is not defined")
vim.fn.writefile({ "DEFINE new", "PASS" }, "other.rilol")
vim.cmd("normal! GoPASS")
wait_for("the library to be read again", function()
  return #vim.diagnostic.get(0) == 0
end)

-- Neovim shows the first CR of CR CR LF within the line.
open("twice.omg", { "rofl 1\r\r", "rofl lool\r\r" })
expect_diagnostic(1, #"rofl ", "`lool` is never set")

open("a.omg", { "rtfm", "rofl  lol", "brb" })
expect_diagnostic(1, #"rofl  ", "`lol` is never set")
expect_format("rtfm\n  rofl lol\nbrb")

open("a.lolz", { "loz oz oll lz" })
expect_diagnostic(0, #"loz oz ", "block 1 is never set")

open("a.ztoalc", { "4", "print x", "", "y=1" })
expect_diagnostic(1, #"print ", "`x` is never set")
expect_format("4\nprint x\n\ny = 1")
wait_for("the hints", function()
  return #vim.lsp.inlay_hint.get({ bufnr = 0 }) == 3
end)
vim.lsp.buf.definition()
wait_for("the line that runs first", function()
  return vim.fn.line(".") == 4
end)

io.stdout:write("passed")
