-- The tree-sitter parser. Its queries are installed with it, so that the two always match.

local M = {}

---@return boolean
function M.is_built()
  local ok, queries = pcall(vim.treesitter.query.get, "cpnet", "highlights")
  return ok and queries ~= nil
end

--- Without the parser, syntax/cpnet.vim does the highlighting.
---@param buffer integer
function M.highlight(buffer)
  if M.is_built() then
    vim.treesitter.start(buffer, "cpnet")
  end
end

---@return string
local function grammar_folder()
  local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)))
  return vim.fs.normalize(this_file .. "/../../../../../grammar/tree-sitter")
end

---@param grammar string
---@param site string
local function install(grammar, site)
  local source = grammar .. "/src/parser.c"
  if not vim.uv.fs_stat(source) then
    error(source .. " is missing; the plugin must stay in, or link to, its checkout", 0)
  end
  local compiler = vim.split(vim.env.CC or "cc", " ", { trimempty = true })
  if vim.fn.executable(compiler[1]) == 0 then
    error(("there is no C compiler `%s`; install one, or set $CC"):format(compiler[1]), 0)
  end
  local library, queries = site .. "/parser/cpnet.so", site .. "/queries/cpnet"
  vim.fn.mkdir(vim.fs.dirname(library), "p")
  vim.fn.mkdir(queries, "p")
  local flags = { "-shared", "-fPIC", "-Os", "-I", grammar .. "/src", "-o", library .. ".new" }
  local result = vim.system(vim.iter({ compiler, flags, source }):flatten():totable()):wait()
  if result.code ~= 0 then
    error(result.stderr, 0)
  end
  -- Renamed into place, since a running Neovim may have the old library mapped.
  assert(vim.uv.fs_rename(library .. ".new", library))
  for name in vim.fs.dir(grammar .. "/queries") do
    assert(vim.uv.fs_copyfile(grammar .. "/queries/" .. name, queries .. "/" .. name))
  end
end

function M.build()
  local ok, cause = pcall(install, grammar_folder(), vim.fn.stdpath("data") .. "/site")
  if not ok then
    return vim.notify("cpnls: cannot build the parser: " .. cause, vim.log.levels.ERROR)
  end
  -- Makes Neovim look again for the folders and queries that it found missing before.
  vim.o.runtimepath = vim.o.runtimepath
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == "cpnet" then
      M.highlight(buffer)
    end
  end
  vim.notify("cpnls: built the tree-sitter parser")
end

return M
