-- Highlighting, indenting, help and health.

local t = require("support")
local test = t.test

test("the syntax file tells keywords from names", function()
  vim.cmd("silent edit! words.cpnet")
  vim.fn.setline(1, {
    "fun f(a: int, b: int 0..2) = if for then max(a, b) else else;",
    "property p: always count(reachable) > 0 implies eventually deadlock;",
    "transition t { unless unless: { x for x: list(A, 2) }; }",
  })
  local marked = {}
  for line, text in ipairs(vim.fn.getline(1, "$")) do
    for column, word in text:gmatch("()(%a+)") do
      marked[#marked + 1] = vim.fn.synID(line, column, 1) ~= 0 and word or nil
    end
  end
  local expected = "fun f int if then max else property always count implies eventually "
  t.equal(table.concat(marked, " "), expected .. "transition t unless for list")
  vim.bo.modified = false
end)

test("arcs are indented", function()
  vim.cmd("silent edit indented.cpnet")
  local lines = { "transition t if x in A {", "  in p: x;", "  read q: (x, y);", "}", "place p;" }
  vim.fn.setline(1, vim.tbl_map(vim.trim, lines))
  vim.cmd("silent normal! gg=G")
  t.equal(vim.fn.getline(1, "$"), lines)
end)

test(":CpnBuildParser switches to tree-sitter, and every query loads", function()
  t.open("relay.cpnet")
  vim.cmd.CpnBuildParser()
  t.wait_for_message("built the tree-sitter parser")
  t.go_to([[transition \zspick]])
  vim.treesitter.get_parser():parse(true)
  t.equal(vim.iter(vim.treesitter.get_captures_at_cursor()):last(), "function")
  assert(vim.treesitter.query.get("cpnet", "indents"))
  vim.cmd("setlocal foldmethod=expr foldexpr=v:lua.vim.treesitter.foldexpr()")
  t.wait_for("a fold", function()
    return vim.fn.foldclosedend(".") == vim.fn.line(".") + 3
  end)
end)

test(":help and :checkhealth", function()
  vim.cmd.help("cpnls")
  t.contains(vim.api.nvim_get_current_line(), "*cpnls*")
  vim.cmd("close | silent checkhealth cpnls")
  t.contains(t.text_of(0), "OK cpnls 0.")
  t.contains(t.text_of(0), "OK the tree-sitter parser is built")
end)

test("a missing server gives advice", function()
  vim.lsp.config("cpnls", { cmd = { "./no-such-server" } })
  -- As in Neovim 0.11.0.
  local is_enabled = vim.lsp.is_enabled
  vim.lsp.is_enabled = nil
  vim.cmd("silent tabedit new.cpnet")
  vim.lsp.is_enabled = is_enabled
  t.wait_for_message("cannot find the program `./no-such-server`; see :checkhealth cpnls")
  vim.cmd("silent checkhealth cpnls")
  t.contains(t.text_of(0), "cargo install")
end)

test("counts past 2^53 stay exact", function()
  local counts = require("cpnls.counts")
  t.equal(counts.grouped(counts.sum("99999999999999999999", "2")), "100,000,000,000,000,000,001")
  local compact = vim.tbl_map(counts.compact, { "999999", "1290000", "3400000000000000" })
  t.equal(compact, { "999,999", "1.2 M", "3.4e15" })
end)
