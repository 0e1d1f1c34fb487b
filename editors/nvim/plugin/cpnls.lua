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

local command = vim.api.nvim_create_user_command

command("CpnUnfold", function(call)
  require("cpnls.commands").unfold_with_words(call.fargs, call.bang)
end, {
  desc = "Unfold the net to P/T: [format] [output]",
  nargs = "*",
  bang = true,
  complete = function(lead, line)
    return require("cpnls.commands").complete_unfold(lead, line)
  end,
})

command("CpnSize", function()
  require("cpnls.commands").size(0, {})
end, { desc = "Show the size of each unfolding" })

command("CpnConvert", function(call)
  require("cpnls.commands").convert(call.fargs[1], call.bang)
end, { desc = "Convert between .cpnet and PNML", nargs = "?", bang = true, complete = "file" })

command("CpnCancel", function()
  require("cpnls.request").cancel_all()
end, { desc = "Cancel the unfoldings under way" })

command("CpnBuildParser", function()
  require("cpnls.parser").build()
end, { desc = "Compile and install the tree-sitter parser for .cpnet" })
