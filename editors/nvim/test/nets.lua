-- The work on a net, in each format.

local t = require("support")
local test = t.test

for _, case in ipairs({
  { type = "cpnet", place = [[place \zssource]], bound = [[x > \zs4]], other = "pnml" },
  { type = "pnml", place = [[id="\zssource]], bound = [[value="\zs4]], other = "cpnet" },
}) do
  local file, output = "relay." .. case.type, "relay.unfolded.pnml"

  test(file .. ": is highlighted with no parser, and diagnostics appear", function()
    t.open(file)
    t.equal(vim.bo.filetype, case.type)
    t.equal(vim.b.current_syntax, case.type == "pnml" and "xml" or "cpnet")
    local dead = t.wait_for("a dead transition", function()
      return t.diagnostic("dead-transition")
    end)
    t.equal(vim.fn.getline(dead.lnum + 1):sub(dead.col + 1, dead.end_col), "finish")
  end)

  test(file .. ": diagnostics clear on an edit", function()
    t.go_to(case.bound)
    vim.cmd("normal! r1")
    t.wait_for("the dead transition to go", function()
      return not t.diagnostic("dead-transition") and t.diagnostic("dead-bindings")
    end)
  end)

  test(file .. ": a hover shows classes", function()
    t.go_to(case.place)
    vim.cmd("normal K")
    local hover = t.take_float()
    t.contains(hover:lower(), "classes")
    t.contains(hover, "3..5")
  end)

  test(file .. ": a save shows the size", function()
    t.equal(require("cpnls").statusline(), "")
    vim.cmd("silent write")
    t.wait_for_message("cpnls: 21 → 9 nodes")
    local line = vim.api.nvim_eval_statusline("%{v:lua.require'cpnls'.statusline()}", {})
    t.equal(line.str, "21 → 9 nodes")
  end)

  test(file .. ": :CpnSize shows each method", function()
    vim.cmd.CpnSize()
    local report = t.take_float():gsub(" +", " ")
    t.contains(report, "Naive unfolding 15 6")
    t.contains(report, "All reductions 6 3")
    t.contains(report, "source 5 5 3")
  end)

  test(file .. ": :CpnUnfold writes the net, and asks before overwriting", function()
    vim.fn.writefile({ "precious" }, output, "b")
    t.answers = { "Cancel" }
    vim.cmd.CpnUnfold()
    t.wait_for("a question", function()
      return t.questions[1]
    end)
    t.equal(t.read(output), "precious")
    t.answers = { "Overwrite" }
    vim.cmd.CpnUnfold()
    t.wait_for_message(output .. ": 6 places, 3 transitions, 6 arcs")
    t.equal(t.read(output), vim.system({ "cpnls", "unfold", file }):wait().stdout)
  end)

  test(file .. ": :CpnUnfold takes a format and an output", function()
    vim.cmd([[CpnUnfold! lola my\ net.txt]])
    t.wait_for_message("wrote my net.txt")
    t.contains(t.read("my net.txt"), "TRANSITION finish_")
  end)

  test(file .. ": the code lens unfolds", function()
    vim.fn.delete(output)
    local lens = t.wait_for("the code lens", function()
      return vim.iter(vim.lsp.codelens.get(0)):find(function(candidate)
        return candidate.command.command == "cpnls.unfold"
      end)
    end)
    t.answers = { lens.command.title }
    vim.fn.cursor(lens.range.start.line + 1, 1)
    vim.lsp.codelens.run()
    t.wait_for_message(output .. ": 6 places")
  end)

  test(file .. ": :CpnConvert opens the other format", function()
    vim.cmd.CpnConvert("converted." .. case.other)
    t.wait_for("its diagnostics", function()
      return vim.bo.filetype == case.other and t.diagnostic("dead-bindings")
    end)
    vim.cmd.close()
  end)
end

test("a net saved with errors loses its size, and is not unfolded", function()
  t.open("relay.cpnet")
  vim.fn.append("$", "place;")
  vim.cmd("silent write | CpnUnfold!")
  t.wait_for_message("error")
  t.equal(require("cpnls").statusline(), "")
  vim.cmd("silent $delete | silent write")
end)

test("each net of a file has its size, and commands ask which is meant", function()
  t.open("two.pnml")
  vim.cmd("silent write")
  t.wait_for("both sizes", function()
    return require("cpnls").statusline() == "first: 1 → 1 node, second: 2 → 2 nodes"
  end)
  t.answers = { "second" }
  vim.cmd.CpnUnfold()
  t.wait_for_message("two.second.unfolded.pnml: 2 places")
end)

test("a huge unfolding asks first, shows progress and can be cancelled", function()
  t.open("wide.cpnet")
  vim.cmd("silent write")
  t.wait_for_message("10 G → 10 G nodes")
  local before = vim.fn.readdir(".")
  t.answers = { "Unfold anyway" }
  vim.cmd.CpnUnfold()
  t.wait_for("progress", function()
    return t.questions[1] and vim.lsp.status():find("%d%%")
  end)
  t.wait_for("the writing to start", t.is_writing)
  vim.cmd.CpnCancel()
  t.contains(t.questions[1], "swap")
  t.wait_for("the writing to stop", function()
    return not t.is_writing()
  end)
  t.equal(vim.fn.readdir("."), before)
end)

test(":CpnUnfold takes the flags of the command line, and completes them", function()
  t.open("mutex.cpnet")
  local flags = "--no-folding --keep busy --names=colors"
  vim.cmd("CpnUnfold net " .. flags .. " --map --properties-out=mine.xml")
  t.wait_for_message("arcs; mutex.unfolded.map.json; mine.xml")
  local command = vim.split("cpnls unfold mutex.cpnet --to net " .. flags, " ")
  t.equal(t.read("mutex.unfolded.net"), vim.system(command):wait().stdout)
  t.contains(t.read("mutex.unfolded.map.json"), "busy_3")
  t.contains(t.read("mine.xml"), "<id>exclusive<")
  t.equal(vim.fn.getcompletion("CpnUnfold --no-q", "cmdline"), { "--no-quotient" })
  t.equal(vim.fn.getcompletion("CpnUnfold --names c", "cmdline"), { "colors" })
  for words, message in pairs({
    ["--kep busy"] = "unknown flag `--kep`",
    ["--keep"] = "--keep needs a value",
    ["--names short"] = "--names takes numbers or colors",
    ["--naive=1"] = "--naive takes no value",
  }) do
    vim.cmd("CpnUnfold " .. words)
    t.contains(t.messages[#t.messages], message)
  end
end)

test("the lens on a property unfolds its slice, and :CpnSize gives its size", function()
  local lens = t.wait_for("the code lens", function()
    return vim.iter(vim.lsp.codelens.get(0)):find(function(candidate)
      return candidate.command.title:find("slice")
    end)
  end)
  vim.fn.cursor(lens.range.start.line + 1, 1)
  t.answers = { lens.command.title }
  vim.lsp.codelens.run()
  t.wait_for_message("; mutex.sliced.properties.xml")
  local expected = vim.system({ "cpnls", "unfold", "mutex.cpnet", "--slice" }):wait().stdout
  t.equal(t.read("mutex.sliced.pnml"), expected)
  vim.cmd("CpnSize --slice")
  t.contains(t.take_float(), "Sliced")
end)

vim.fn.writefile(vim.fn.readfile("lock.tapn"), "older.xml")
for file, type in vim.spairs({
  ["lock.PNPRO"] = "pnpro",
  ["lock.tapn"] = "tapn",
  ["older.xml"] = "tapn",
}) do
  test(file .. ": opens live", function()
    t.open(file)
    t.equal({ vim.bo.filetype, vim.b.current_syntax }, { type, "xml" })
    local empty = t.wait_for("an empty place", function()
      return t.diagnostic("empty-place")
    end)
    t.equal(vim.fn.getline(empty.lnum + 1):sub(empty.col + 1, empty.end_col), "broken")
    t.go_to([[name="\zsidle]])
    vim.cmd("normal K")
    t.contains(t.take_float(), "idle")
  end)
end

test("other XML stays XML", function()
  vim.fn.writefile(vim.fn.readfile("relay.pnml"), "plain.xml")
  vim.cmd("silent edit! plain.xml")
  t.equal(vim.bo.filetype, "xml")
end)

test("a timed net is unfolded and converted only on request, and warnings show", function()
  local timed = t.read("lock.tapn"):gsub("%[0,inf%)", "[2,5]", 1)
  vim.fn.writefile(vim.split(timed, "\n"), "timed.tapn")
  t.open("timed.tapn")
  vim.cmd("CpnUnfold!")
  t.wait_for("a question", function()
    return t.questions[1]
  end)
  t.equal(vim.fn.filereadable("timed.unfolded.pnml"), 0)
  t.answers = { "Go on without time", "Go on without time" }
  vim.cmd.CpnUnfold()
  t.wait_for_message("wrote timed.unfolded.pnml")
  t.wait_for_message("inhibitor")
  vim.cmd.CpnConvert()
  t.wait_for("the converted net", function()
    return vim.fn.expand("%:t") == "timed.cpnet"
  end)
  vim.cmd.close()
end)
