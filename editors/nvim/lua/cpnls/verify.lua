-- :CpnVerify

local flags = require("cpnls.flags")
local game = require("cpnls.game")
local menu = require("cpnls.menu")
local request = require("cpnls.request")

local M = {}

local FLAGS = { "--property", "--queries", "--no-quotient", "--states", "--timeout", "--ignore" }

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
---@param net string|nil
---@param report table the result of `cpnls.verify`
local function show(buffer, net, report)
  local choices = {}
  local function add(title, result)
    local function run()
      jump(buffer, result.range)
      if result.trace then
        game.play_trace(buffer, vim.tbl_extend("force", result, { net = net, title = title }))
      end
    end
    table.insert(choices, { text = (result.trace and "▶ " or "  ") .. title, run = run })
  end
  for name, property in vim.spairs(report.properties) do
    local note = property.note and (" (%s)"):format(property.note) or ""
    add(("%s: %s%s"):format(name, property.label, note), property)
  end
  for _, finding in ipairs(report.diagnostics) do
    if finding.code ~= "property-fails" then
      add(finding.message, finding)
    end
  end
  if #choices == 0 then
    return request.notify(report.summary .. " Nothing was found.")
  end
  menu.show(report.summary, choices)
end

---@param words string[]
function M.run(words)
  local buffer, argument = vim.api.nvim_get_current_buf(), flags.parse(words, FLAGS)
  if argument then
    request.execute(buffer, "cpnls.verify", argument, function(report, decided)
      show(buffer, decided.net, report)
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
