local M = {}

---@class cpnls.Choice
---@field text string
---@field run function

--- Lets the user pick one choice, and runs it.
---@param prompt string
---@param choices cpnls.Choice[]
function M.show(prompt, choices)
  -- Neovim's own picker blocks before the buffer would be drawn.
  vim.cmd.redraw()
  vim.ui.select(choices, {
    prompt = vim.fn.strtrans(prompt),
    kind = "cpnls",
    format_item = function(choice)
      return vim.fn.strtrans(choice.text)
    end,
  }, function(choice)
    if choice then
      choice.run()
    end
  end)
end

return M
