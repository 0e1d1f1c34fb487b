-- :CpnVerify

local counts = require("cpnls.counts")
local flags = require("cpnls.flags")
local game = require("cpnls.game")
local menu = require("cpnls.menu")
local request = require("cpnls.request")

local M = {}

local FLAGS = {
  "--property",
  "--queries",
  "--no-quotient",
  "--states",
  "--timeout",
  "--threads",
  "--without",
  "--ignore",
  "-D",
  "-v",
}

---@param buffer integer
---@param range lsp.Range|nil
local function jump(buffer, range)
  local client = range and request.client(buffer)
  if client then
    local location = { uri = vim.uri_from_bufnr(buffer), range = range }
    vim.lsp.util.show_document(location, client.offset_encoding, { reuse_win = true })
  end
end

--- Lists the verdicts and findings. Picking one goes to it, and plays its trace.
---@param buffer integer
---@param asked { net: string|nil, constants: table|nil, ignore: table|nil, verbose: boolean|nil }
---@param report table the result of `cpnls.verify`, or one of its runs
---@param runs table[] one for each value of a range
local function show(buffer, asked, report, runs)
  local choices, constants = {}, report.constants or asked.constants
  local function add(title, result)
    local function run()
      jump(buffer, result.range)
      if result.trace then
        local context = { net = asked.net, title = title, constants = constants }
        context.ignore = asked.ignore
        game.play_trace(buffer, vim.tbl_extend("force", result, context))
      end
    end
    table.insert(choices, { text = (result.trace and "▶ " or "  ") .. title, run = run })
  end
  for _, fails in ipairs({ true, false }) do
    for name, property in vim.spairs(report.properties) do
      if (property.verdict == "false") == fails then
        local is_new = property.note and not property.label:find(property.note, 1, true)
        local note = is_new and (" (%s)"):format(property.note) or ""
        add(("%s: %s%s"):format(name, property.label, note), property)
      end
    end
  end
  for _, finding in ipairs(report.diagnostics) do
    local is_wanted = asked.verbose or finding.severity == "error" or finding.severity == "warning"
    if is_wanted and finding.code ~= "property-fails" and not finding.follows then
      add(finding.message, finding)
    end
  end
  for _, other in ipairs(runs) do
    local function run()
      show(buffer, asked, other, runs)
    end
    table.insert(choices, { text = "  " .. other.label, run = run })
  end
  local summary = (constants and counts.constants_text(constants) .. ": " or "") .. report.summary
  if #choices == 0 then
    return request.notify(summary .. " Nothing was found.")
  end
  menu.show(summary, choices)
end

---@param words string[]
function M.run(words)
  local buffer, argument = vim.api.nvim_get_current_buf(), flags.parse(words, FLAGS)
  if argument then
    request.execute(buffer, "cpnls.verify", argument, function(report, decided)
      -- A range of values ends with the first that fails, so that is the one to show in full.
      local runs = report.runs or {}
      show(buffer, decided, runs[#runs] or report, runs)
    end)
  end
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  return flags.complete(lead, line, FLAGS) or FLAGS
end

return M
