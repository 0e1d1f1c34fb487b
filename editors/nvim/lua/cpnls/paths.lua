local M = {}

---@param path string as typed in a command
---@return string
function M.uri(path)
  return vim.uri_from_fname(vim.fn.fnamemodify(path, ":p"))
end

---@param uri string
---@return string
function M.short(uri)
  return vim.fn.fnamemodify(vim.uri_to_fname(uri), ":~:.")
end

return M
