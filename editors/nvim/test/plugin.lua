-- Run by test/run. The tests share one Neovim, and later ones build on earlier ones.

local messages, questions, answer = {}, {}, nil
local passed, failed = 0, 0

vim.notify = function(message)
  table.insert(messages, message)
end
vim.ui.select = function(items, options, choose)
  table.insert(questions, options.prompt)
  choose(vim.iter(items):find(function(item)
    return (options.format_item or tostring)(item) == answer
  end))
end

local function test(name, body)
  messages, questions, answer = {}, {}, nil
  local ok, failure = xpcall(body, debug.traceback)
  io.write(ok and "ok      " or "FAILED  ", name, "\n")
  if ok then
    passed = passed + 1
  else
    failed = failed + 1
    io.write(failure, "\nmessages: ", vim.inspect(messages), "\n")
  end
end

local function equal(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ actual = actual, expected = expected }))
end

local function contains(text, part)
  assert(text:find(part, 1, true), ("no %q in:\n%s"):format(part, text))
end

local function wait_for(what, condition)
  local result
  vim.wait(60000, function()
    result = condition()
    return result and true or false
  end, 20)
  assert(result, "timed out waiting for " .. what)
  return result
end

local function wait_for_message(part)
  wait_for(part, function()
    return table.concat(messages, "\n"):find(part, 1, true)
  end)
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

local function read(path)
  return table.concat(vim.fn.readfile(path, "b"), "\n")
end

--- Waits for a floating window, closes it and returns its text.
local function take_float()
  local window = wait_for("a floating window", function()
    return vim.iter(vim.api.nvim_list_wins()):find(function(candidate)
      return vim.api.nvim_win_get_config(candidate).relative ~= ""
    end)
  end)
  local text = text_of(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

local function diagnostic(code)
  return vim.iter(vim.diagnostic.get(0)):find(function(found)
    return found.code == code
  end)
end

local function open(path)
  vim.cmd("silent edit! " .. path)
  wait_for("the server", function()
    return vim.lsp.get_clients({ bufnr = 0, name = "cpnls" })[1]
  end)
end

--- Whether the server has a file open here. Its output has no name until it is whole.
local function is_writing()
  return vim.iter(vim.api.nvim_get_proc_children(vim.fn.getpid())):any(function(pid)
    local folder = ("/proc/%d/fd/"):format(pid)
    return vim.iter(vim.fs.dir(folder)):any(function(descriptor)
      return vim.startswith(vim.uv.fs_readlink(folder .. descriptor) or "", vim.uv.cwd() .. "/")
    end)
  end)
end

local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern) > 0, pattern)
end

for _, case in ipairs({
  { type = "cpnet", place = [[place \zssource]], bound = [[x > \zs4]], other = "pnml" },
  { type = "pnml", place = [[id="\zssource]], bound = [[value="\zs4]], other = "cpnet" },
}) do
  local file, output = "relay." .. case.type, "relay.unfolded.pnml"

  test(file .. ": is highlighted with no parser, and diagnostics appear", function()
    open(file)
    equal(vim.bo.filetype, case.type)
    equal(vim.b.current_syntax, case.type == "pnml" and "xml" or "cpnet")
    local dead = wait_for("a dead transition", function()
      return diagnostic("dead-transition")
    end)
    equal(vim.fn.getline(dead.lnum + 1):sub(dead.col + 1, dead.end_col), "finish")
  end)

  test(file .. ": diagnostics clear on an edit", function()
    go_to(case.bound)
    vim.cmd("normal! r1")
    wait_for("the dead transition to go", function()
      return not diagnostic("dead-transition") and diagnostic("dead-bindings")
    end)
  end)

  test(file .. ": a hover shows classes", function()
    go_to(case.place)
    vim.cmd("normal K")
    local hover = take_float()
    contains(hover:lower(), "classes")
    contains(hover, "3..5")
  end)

  test(file .. ": a save shows the size", function()
    equal(require("cpnls").statusline(), "")
    vim.cmd("silent write")
    wait_for_message("cpnls: 21 → 9 nodes")
    local line = vim.api.nvim_eval_statusline("%{v:lua.require'cpnls'.statusline()}", {})
    equal(line.str, "21 → 9 nodes")
  end)

  test(file .. ": :CpnSize shows each method", function()
    vim.cmd.CpnSize()
    local report = take_float():gsub(" +", " ")
    contains(report, "Naive unfolding 15 6")
    contains(report, "All reductions 6 3")
    contains(report, "source 5 5 3")
  end)

  test(file .. ": :CpnUnfold writes the net, and asks before overwriting", function()
    vim.fn.writefile({ "precious" }, output, "b")
    answer = "Cancel"
    vim.cmd.CpnUnfold()
    wait_for("a question", function()
      return questions[1]
    end)
    equal(read(output), "precious")
    answer = "Overwrite"
    vim.cmd.CpnUnfold()
    wait_for_message(output .. ": 6 places, 3 transitions, 6 arcs")
    equal(read(output), vim.system({ "cpnls", "unfold", file }):wait().stdout)
  end)

  test(file .. ": :CpnUnfold takes a format and an output", function()
    vim.cmd([[CpnUnfold! lola my\ net.txt]])
    wait_for_message("wrote my net.txt")
    contains(read("my net.txt"), "TRANSITION finish_")
  end)

  test(file .. ": the code lens unfolds", function()
    vim.fn.delete(output)
    local lens = wait_for("the code lens", function()
      return vim.iter(vim.lsp.codelens.get(0)):find(function(candidate)
        return candidate.command.command == "cpnls.unfold"
      end)
    end)
    answer = lens.command.title
    vim.fn.cursor(lens.range.start.line + 1, 1)
    vim.lsp.codelens.run()
    wait_for_message(output .. ": 6 places")
  end)

  test(file .. ": :CpnConvert opens the other format", function()
    vim.cmd.CpnConvert("converted." .. case.other)
    wait_for("its diagnostics", function()
      return vim.bo.filetype == case.other and diagnostic("dead-bindings")
    end)
    vim.cmd.close()
  end)
end

test("a net saved with errors loses its size, and is not unfolded", function()
  open("relay.cpnet")
  vim.fn.append("$", "place;")
  vim.cmd("silent write | CpnUnfold!")
  wait_for_message("error")
  equal(require("cpnls").statusline(), "")
  vim.cmd("silent $delete | silent write")
end)

test("each net of a file has its size, and commands ask which is meant", function()
  open("two.pnml")
  vim.cmd("silent write")
  wait_for("both sizes", function()
    return require("cpnls").statusline() == "first: 1 → 1 node, second: 2 → 2 nodes"
  end)
  answer = "second"
  vim.cmd.CpnUnfold()
  wait_for_message("two.second.unfolded.pnml: 2 places")
end)

test("a huge unfolding asks first, shows progress and can be cancelled", function()
  open("wide.cpnet")
  vim.cmd("silent write")
  wait_for_message("10 G → 10 G nodes")
  local before = vim.fn.readdir(".")
  answer = "Unfold anyway"
  vim.cmd.CpnUnfold()
  wait_for("progress", function()
    return questions[1] and vim.lsp.status():find("%d%%")
  end)
  wait_for("the writing to start", is_writing)
  vim.cmd.CpnCancel()
  contains(questions[1], "swap")
  wait_for("the writing to stop", function()
    return not is_writing()
  end)
  equal(vim.fn.readdir("."), before)
end)

test("arcs are indented", function()
  vim.cmd("silent edit indented.cpnet")
  local lines = { "transition t if x in A {", "  in p: x;", "  read q: (x, y);", "}", "place p;" }
  vim.fn.setline(1, vim.tbl_map(vim.trim, lines))
  vim.cmd("silent normal! gg=G")
  equal(vim.fn.getline(1, "$"), lines)
end)

test(":CpnBuildParser switches to tree-sitter, and every query loads", function()
  open("relay.cpnet")
  vim.cmd.CpnBuildParser()
  wait_for_message("built the tree-sitter parser")
  go_to([[transition \zspick]])
  vim.treesitter.get_parser():parse(true)
  equal(vim.iter(vim.treesitter.get_captures_at_cursor()):last(), "function")
  assert(vim.treesitter.query.get("cpnet", "indents"))
  vim.cmd("setlocal foldmethod=expr foldexpr=v:lua.vim.treesitter.foldexpr()")
  wait_for("a fold", function()
    return vim.fn.foldclosedend(".") == vim.fn.line(".") + 3
  end)
end)

test(":help and :checkhealth", function()
  vim.cmd.help("cpnls")
  contains(vim.api.nvim_get_current_line(), "*cpnls*")
  vim.cmd("close | silent checkhealth cpnls")
  contains(text_of(0), "OK cpnls 0.")
  contains(text_of(0), "OK the tree-sitter parser is built")
end)

test("a missing server gives advice", function()
  vim.lsp.config("cpnls", { cmd = { "./no-such-server" } })
  vim.cmd("silent tabedit new.cpnet")
  wait_for_message("cannot find the program `./no-such-server`; see :checkhealth cpnls")
  vim.cmd("silent checkhealth cpnls")
  contains(text_of(0), "cargo install")
end)

test("counts past 2^53 stay exact", function()
  local counts = require("cpnls.counts")
  equal(counts.grouped(counts.sum("99999999999999999999", "2")), "100,000,000,000,000,000,001")
  local compact = vim.tbl_map(counts.compact, { "999999", "1290000", "3400000000000000" })
  equal(compact, { "999,999", "1.2 M", "3.4e15" })
end)

io.write(("neovim: %d passed, %d failed\n"):format(passed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
