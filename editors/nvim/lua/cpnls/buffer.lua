-- What happens in a net's buffer without being asked for.

local M = {}

--- The server's program as configured, and whether it exists.
---@return string|nil program nil when a function starts the server
---@return boolean exists
function M.server_program()
  local cmd = vim.lsp.config.cpnls.cmd
  if type(cmd) ~= "table" then
    return nil, true
  end
  return cmd[1], vim.fn.executable(cmd[1]) == 1
end

--- Neovim only logs that a server is missing.
function M.warn_without_server()
  local program, exists = M.server_program()
  -- Neovim 0.11.0 cannot say whether the user has turned the server off.
  local is_enabled = vim.lsp.is_enabled == nil or vim.lsp.is_enabled("cpnls")
  if not exists and is_enabled then
    local message = "cpnls: cannot find the program `%s`; see :checkhealth cpnls"
    vim.notify_once(message:format(program), vim.log.levels.WARN)
  end
end

---@param buffer integer
function M.on_attach(buffer)
  local group = vim.api.nvim_create_augroup("cpnls.buffer." .. buffer, {})
  local function refresh_lenses()
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
  vim.api.nvim_create_autocmd({ "BufEnter", "InsertLeave", "TextChanged", "DiagnosticChanged" }, {
    group = group,
    buffer = buffer,
    callback = refresh_lenses,
  })
  -- A net that is saved with errors has no size, and must not keep its old one.
  vim.api.nvim_create_autocmd("BufWritePre", {
    group = group,
    buffer = buffer,
    callback = function()
      vim.b[buffer].cpnls_sizes = nil
    end,
  })
  refresh_lenses()
end

return M
