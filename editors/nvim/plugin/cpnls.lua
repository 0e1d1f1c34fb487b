if vim.g.loaded_cpnls then
  return
end
vim.g.loaded_cpnls = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("cpnls needs Neovim 0.11 or later", vim.log.levels.ERROR)
  return
end

vim.lsp.enable("cpnls")

vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("cpnls", {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "cpnls" then
      require("cpnls.buffer").on_attach(event.buf)
    end
  end,
})

for group, link in pairs({
  CpnMarking = "DiagnosticVirtualTextInfo",
  CpnChanged = "DiagnosticVirtualTextWarn",
  CpnEnabled = "DiagnosticVirtualTextOk",
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end

local command = vim.api.nvim_create_user_command

--- A command whose words a module runs and completes.
---@param name string
---@param module string
---@param options { desc: string, bang: boolean|nil }
local function with_words(name, module, options)
  command(
    name,
    function(call)
      require(module).run(call.fargs, call.bang)
    end,
    vim.tbl_extend("error", options, {
      nargs = "*",
      complete = function(lead, line)
        return require(module).complete(lead, line)
      end,
    })
  )
end

with_words("CpnUnfold", "cpnls.unfold", {
  desc = "Unfold the net to P/T: [format] [output] [flags]",
  bang = true,
})
with_words("CpnSize", "cpnls.size", { desc = "Show the size of each unfolding: [flags]" })
with_words("CpnVerify", "cpnls.verify", { desc = "Decide the net's properties: [flags]" })
with_words("CpnSimulate", "cpnls.simulate", { desc = "Play the token game: [move]" })

command("CpnConvert", function(call)
  require("cpnls.convert").run(call.fargs[1], call.bang)
end, { desc = "Convert to .cpnet, or that to PNML", nargs = "?", bang = true, complete = "file" })

command("CpnCancel", function()
  require("cpnls.request").cancel_all()
end, { desc = "Stop the unfoldings and verifications under way" })

command("CpnBuildParser", function()
  require("cpnls.parser").build()
end, { desc = "Compile and install the tree-sitter parser for .cpnet" })
