local M = {}

local function check_server()
  local program, exists = require("cpnls.buffer").server_program()
  if not program then
    return vim.health.info("a function of your configuration starts the server")
  end
  if not exists then
    return vim.health.error(("cannot find the program `%s`"):format(program), {
      "Run `cargo install --path server/cpnls` in the checkout, and put ~/.cargo/bin on PATH.",
      "Or give its path: :help cpnls-settings",
    })
  end
  local result = vim.system({ program, "--version" }, { text = true }):wait(30000)
  if result.code == 0 and vim.startswith(result.stdout, "cpnls ") then
    vim.health.ok(("%s, at %s"):format(vim.trim(result.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(("`%s --version` does not answer as cpnls"):format(program), result.stderr)
  end
end

function M.check()
  vim.health.start("cpnls")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed")
  end
  check_server()
  if require("cpnls.parser").is_built() then
    vim.health.ok("the tree-sitter parser is built")
  else
    vim.health.warn("the tree-sitter parser is not built", "Run :CpnBuildParser.")
  end
  vim.health.info(("servers running: %d"):format(#vim.lsp.get_clients({ name = "cpnls" })))
  vim.health.info("the log is " .. vim.lsp.log.get_filename())
end

return M
