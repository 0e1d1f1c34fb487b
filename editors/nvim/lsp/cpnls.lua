---@type vim.lsp.Config
return {
  cmd = { "cpnls", "lsp" },
  filetypes = { "cpnet", "pnml" },
  root_markers = { ".git" },
  handlers = {
    ["cpnls/size"] = function(_, saved)
      require("cpnls.size").on_saved(saved)
    end,
  },
  -- The code lens and the code action get the questions and messages of the user commands.
  commands = {
    ["cpnls.unfold"] = function(command, context)
      require("cpnls.commands").unfold(context.bufnr, { net = command.arguments[1].net })
    end,
    ["cpnls.size"] = function(command, context)
      require("cpnls.commands").size(context.bufnr, { net = command.arguments[1].net })
    end,
  },
  on_exit = function(code, signal)
    -- Neovim reports a failure status itself, and ends a server with SIGTERM.
    if code == 0 and signal ~= 0 and signal ~= vim.uv.constants.SIGTERM then
      local message = "cpnls: the server stopped unexpectedly; :edit starts it again"
      vim.schedule_wrap(vim.notify)(message, vim.log.levels.ERROR)
    end
  end,
}
