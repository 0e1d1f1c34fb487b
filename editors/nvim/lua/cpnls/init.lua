local M = {}

--- The size of the buffer's unfolding as of its last save, such as "1.2 M → 22 nodes", or "".
---@param buffer? integer the current one by default
---@return string
function M.statusline(buffer)
  return vim.b[buffer or 0].cpnls_size or ""
end

return M
