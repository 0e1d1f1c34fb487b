-- The flags of the command line, as the fields of a server command.

local paths = require("cpnls.paths")
local request = require("cpnls.request")

local M = {}

---@class cpnls.Flag
---@field sets? table the fields that it sets when it has no value
---@field field? string the field that takes its value
---@field kind? "file"|"number"|"list"|"definition"
---@field values? string[] those that are allowed

---@type table<string, cpnls.Flag>
local FLAGS = {
  ["-D"] = { field = "constants", kind = "definition" },
  ["-v"] = { sets = { verbose = true } },
  ["--no-approximation"] = { sets = { approximation = false } },
  ["--no-folding"] = { sets = { folding = false } },
  ["--no-quotient"] = { sets = { quotient = false } },
  ["--naive"] = { sets = { approximation = false, folding = false, quotient = false } },
  ["--skeleton"] = { sets = { skeleton = true } },
  ["--slice"] = { sets = { slice = true } },
  ["--reached"] = { sets = { reached = true } },
  ["--names"] = { field = "names", values = { "numbers", "colors" } },
  ["--keep"] = { field = "keep", kind = "list" },
  ["--map"] = { sets = { map = true }, field = "map", kind = "file" },
  ["--properties-out"] = {
    sets = { propertiesOut = true },
    field = "propertiesOut",
    kind = "file",
  },
  ["--property"] = { field = "properties", kind = "list" },
  ["--queries"] = { field = "queries", kind = "file" },
  ["--queries-out"] = { field = "queriesOut", kind = "file" },
  ["--ignore"] = { field = "ignore", kind = "list", values = { "time", "priorities" } },
  ["--states"] = { field = "states", kind = "number" },
  ["--threads"] = { field = "threads", kind = "number" },
  ["--without"] = {
    field = "without",
    kind = "list",
    values = { "values", "unfolding", "random-walks", "slices" },
  },
  ["--timeout"] = { field = "timeout", kind = "number" },
}

---@param argument table
---@param name string
---@param value string
local function set(argument, name, value)
  local flag = FLAGS[name]
  for _, part in ipairs(flag.values and vim.split(value, ",") or { value }) do
    if flag.values and not vim.list_contains(flag.values, part) then
      error(("%s takes %s"):format(name, table.concat(flag.values, " or ")), 0)
    elseif flag.kind == "list" then
      argument[flag.field] = vim.list_extend(argument[flag.field] or {}, { part })
    elseif flag.kind == "definition" then
      local constant, values = part:match("^(.+)=(.+)$")
      argument[flag.field] = argument[flag.field] or {}
      argument[flag.field][constant or error(name .. " takes NAME=VALUE or NAME=A..B", 0)] = values
    elseif flag.kind == "number" then
      argument[flag.field] = tonumber(part:match("^[%d.]+$")) or error(name .. " takes a number", 0)
    else
      argument[flag.field] = flag.kind == "file" and paths.uri(vim.fn.expandcmd(part)) or part
    end
  end
end

---@param words string[]
---@param allowed string[]
---@param rest string[]|nil
---@return table
local function parse(words, allowed, rest)
  local argument, remaining = {}, vim.iter(words)
  for word in remaining do
    local name, value = word:match("^(%-%-[^=]*)=(.*)")
    name = name or word
    local flag = vim.list_contains(allowed, name) and FLAGS[name]
    if rest and not vim.startswith(word, "--") then
      table.insert(rest, word)
    elseif not flag then
      error(("unknown flag `%s`; there are %s"):format(name, table.concat(allowed, ", ")), 0)
    elseif flag.sets and not value then
      argument = vim.tbl_extend("force", argument, flag.sets)
    elseif not flag.field then
      error(name .. " takes no value", 0)
    else
      set(argument, name, value or remaining:next() or error(name .. " needs a value", 0))
    end
  end
  return argument
end

--- Reports a mistake, and then returns nothing.
---@param words string[]
---@param allowed string[]
---@param rest? string[] takes the words that are no flags, where there may be some
---@return table|nil argument
function M.parse(words, allowed, rest)
  local ok, result = pcall(parse, words, allowed, rest)
  if ok then
    return result
  end
  request.notify(tostring(result), vim.log.levels.ERROR)
end

---@param lead string
---@param candidates string[]
---@return string[]
function M.starting_with(lead, candidates)
  return vim.tbl_filter(function(candidate)
    return vim.startswith(candidate, lead)
  end, candidates)
end

--- Nothing unless a flag or its value is being typed.
---@param lead string
---@param line string
---@param allowed string[]
---@return string[]|nil
function M.complete(lead, line, allowed)
  local before = FLAGS[line:match("(%S+)%s+%S*$")]
  if before and not before.sets then
    local values = M.starting_with(lead, before.values or {})
    return before.kind == "file" and vim.fn.getcompletion(lead, "file") or values
  end
  return vim.startswith(lead, "-") and M.starting_with(lead, allowed) or nil
end

return M
