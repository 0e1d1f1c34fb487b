local counts = require("cpnls.counts")
local request = require("cpnls.request")

local M = {}

local FORMATS = { "pnml", "net", "lola", "dot" }

---@param path string|nil
---@return string|nil
local function uri_of(path)
  return path and vim.uri_from_fname(vim.fn.fnamemodify(path, ":p"))
end

---@param uri string
---@return string
local function short_path(uri)
  return vim.fn.fnamemodify(vim.uri_to_fname(uri), ":~:.")
end

---@param buffer integer
---@param argument table of `cpnls.unfold`
function M.unfold(buffer, argument)
  argument = vim.tbl_extend("keep", argument, { overwrite = false })
  request.execute(buffer, "cpnls.unfold", argument, function(result)
    local totals = vim.tbl_map(function(noun)
      return counts.counted(result[noun .. "s"], noun)
    end, { "place", "transition", "arc" })
    request.notify(("wrote %s: %s"):format(short_path(result.uri), table.concat(totals, ", ")))
  end)
end

---@param words string[] `[format] [output]`
---@param bang boolean
function M.unfold_with_words(words, bang)
  local format = vim.list_contains(FORMATS, words[1]) and table.remove(words, 1) or nil
  -- A lone word with no extension is more likely a mistyped format than a file.
  if #words > 1 or (not format and words[1] and not words[1]:find("[./\\]")) then
    local usage = ("usage: :CpnUnfold[!] [%s] [output]"):format(table.concat(FORMATS, "|"))
    return request.notify(usage, vim.log.levels.ERROR)
  end
  local output = words[1] and uri_of(vim.fn.expandcmd(words[1]))
  M.unfold(0, { format = format, output = output, overwrite = bang, force = bang })
end

---@param lead string
---@param line string
---@return string[]
function M.complete_unfold(lead, line)
  local is_first = line:match("CpnU%S*%s+%S*$")
  local formats = vim.tbl_filter(function(format)
    return is_first ~= nil and vim.startswith(format, lead)
  end, FORMATS)
  return #formats > 0 and formats or vim.fn.getcompletion(lead, "file")
end

---@param buffer integer
---@param argument table of `cpnls.size`
function M.size(buffer, argument)
  request.execute(buffer, "cpnls.size", argument, require("cpnls.size").show_report)
end

---@param output string|nil
---@param bang boolean
function M.convert(output, bang)
  local argument = { output = uri_of(output), overwrite = bang }
  request.execute(0, "cpnls.convert", argument, function(result)
    vim.cmd.split(vim.fn.fnameescape(short_path(result.uri)))
  end)
end

return M
