-- :CpnUnfold

local counts = require("cpnls.counts")
local flags = require("cpnls.flags")
local paths = require("cpnls.paths")
local request = require("cpnls.request")

local M = {}

local FORMATS = { "pnml", "net", "lola", "dot" }
local FLAGS = {
  "--no-approximation",
  "--no-folding",
  "--no-quotient",
  "--naive",
  "--skeleton",
  "--slice",
  "--reached",
  "--names",
  "--keep",
  "--map",
  "--properties-out",
  "--property",
  "--queries",
  "--queries-out",
  "--ignore",
}

---@param buffer integer
---@param argument table of `cpnls.unfold`
function M.execute(buffer, argument)
  argument = vim.tbl_extend("keep", argument, { overwrite = false })
  request.execute(buffer, "cpnls.unfold", argument, function(result)
    local totals = vim.tbl_map(function(noun)
      return counts.counted(result[noun .. "s"], noun)
    end, { "place", "transition", "arc" })
    local message = ("wrote %s: %s"):format(paths.short(result.uri), table.concat(totals, ", "))
    for _, field in ipairs({ "map", "propertiesOut", "queriesOut" }) do
      message = message .. (result[field] and "; " .. paths.short(result[field]) or "")
    end
    request.notify(message)
  end)
end

---@param words string[] `[format] [output] [flags]`
---@param bang boolean
function M.run(words, bang)
  local rest = {}
  local argument = flags.parse(words, FLAGS, rest)
  if not argument then
    return
  end
  local format = vim.list_contains(FORMATS, rest[1]) and table.remove(rest, 1) or nil
  -- A lone word with no extension is more likely a mistyped format than a file.
  if #rest > 1 or (not format and rest[1] and not rest[1]:find("[./\\]")) then
    local usage = ("usage: :CpnUnfold[!] [%s] [output] [flags]"):format(table.concat(FORMATS, "|"))
    return request.notify(usage, vim.log.levels.ERROR)
  end
  local output = rest[1] and paths.uri(vim.fn.expandcmd(rest[1]))
  local chosen = { format = format, output = output, overwrite = bang, force = bang }
  M.execute(0, vim.tbl_extend("error", argument, chosen))
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  local formats = line:match("CpnU%S*%s+%S*$") and flags.starting_with(lead, FORMATS) or {}
  return flags.complete(lead, line, FLAGS)
    or #formats > 0 and formats
    or vim.fn.getcompletion(lead, "file")
end

return M
