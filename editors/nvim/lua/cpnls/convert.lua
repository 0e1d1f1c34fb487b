-- :CpnConvert

local paths = require("cpnls.paths")
local request = require("cpnls.request")

local M = {}

---@param output string|nil
---@param bang boolean
function M.run(output, bang)
  local argument = { output = output and paths.uri(output), overwrite = bang }
  request.execute(0, "cpnls.convert", argument, function(result)
    vim.cmd.split(vim.fn.fnameescape(paths.short(result.uri)))
  end)
end

return M
