local M = {}

--- The size of the buffer's unfolding as of its last save, such as "1.2 M → 22 nodes", or "".
---@param buffer? integer the current one by default
---@return string
function M.statusline(buffer)
  local texts = vim.tbl_values(vim.b[buffer or 0].cpnls_sizes or {})
  table.sort(texts)
  return table.concat(texts, ", ")
end

return M
