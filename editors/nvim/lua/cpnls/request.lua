-- Runs a server command: shows its progress, and asks what the server wants decided.

local M = {}

local PROGRESS_INTERVAL_MS = 500

--- How to cancel each request under way, by its progress token.
---@type table<string, function>
local cancellers = {}
local tokens_used = 0

---@param message string
---@param level? integer
function M.notify(message, level)
  vim.notify("cpnls: " .. message, level)
end

--- Keeps the latest report on the command line. A quick command ends before the first shows.
---@param token string
---@return function stop
local function show_progress(token)
  local latest, shown
  local listener = vim.api.nvim_create_autocmd("LspProgress", {
    pattern = "report",
    callback = function(event)
      local params = event.data.params
      if params.token == token then
        local text = "cpnls: %s, %d%%; :CpnCancel stops it"
        latest = text:format(params.value.message or "working", params.value.percentage or 0)
      end
    end,
  })
  local timer = vim.fn.timer_start(PROGRESS_INTERVAL_MS, function()
    -- A message would draw over a command that is being typed.
    if latest ~= shown and vim.fn.mode() ~= "c" then
      shown = latest
      vim.api.nvim_echo({ { shown } }, false, {})
    end
  end, { ["repeat"] = -1 })
  return function()
    vim.fn.timer_stop(timer)
    vim.api.nvim_del_autocmd(listener)
    if shown then
      vim.api.nvim_echo({ { "" } }, false, {})
    end
  end
end

---@param failure lsp.ResponseError
---@param retry fun(decision: table)
local function handle_refusal(failure, retry)
  local data = type(failure.data) == "table" and failure.data or {}
  local function confirm(action, decision)
    vim.ui.select({ action, "Cancel" }, { prompt = failure.message }, function(choice)
      if choice == action then
        retry(decision)
      end
    end)
  end
  if data.reason == "several-nets" then
    vim.ui.select(data.nets, { prompt = "Which net?" }, function(net)
      if net then
        retry({ net = net })
      end
    end)
  elseif data.reason == "exists" then
    confirm("Overwrite", { overwrite = true })
  elseif data.reason == "size-limit" then
    confirm("Unfold anyway", { force = true })
  elseif data.reason == "ignored-feature" then
    confirm("Go on without " .. table.concat(data.features, " and "), { ignore = data.features })
  elseif data.reason ~= "cancelled" then
    M.notify(failure.message, vim.log.levels.ERROR)
  end
end

--- Reports it when there is none.
---@param buffer integer
---@return vim.lsp.Client|nil
function M.client(buffer)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = "cpnls" })[1]
  if not client then
    M.notify("no server is attached to this buffer; see :checkhealth cpnls", vim.log.levels.ERROR)
  end
  return client
end

---@param buffer integer
---@param command string
---@param argument table all but the `uri`
---@param on_result fun(result: table, argument: table) the argument has the user's decisions
function M.execute(buffer, command, argument, on_result)
  buffer = buffer == 0 and vim.api.nvim_get_current_buf() or buffer
  local client = M.client(buffer)
  if not client then
    return
  end
  tokens_used = tokens_used + 1
  local token = "cpnls-nvim-" .. tokens_used
  local stop_progress = show_progress(token)
  local function finish()
    if cancellers[token] then
      cancellers[token] = nil
      stop_progress()
    end
  end
  argument = vim.tbl_extend("force", argument, { uri = vim.uri_from_bufnr(buffer) })
  local params = { command = command, arguments = { argument }, workDoneToken = token }
  local _, id = client:request("workspace/executeCommand", params, function(failure, result)
    finish()
    if not failure then
      on_result(result, argument)
      -- Every move of a game brings the same warnings.
      local notify = command == "cpnls.simulate" and vim.notify_once or vim.notify
      for _, warning in ipairs(result.warnings or {}) do
        notify("cpnls: " .. warning, vim.log.levels.WARN)
      end
      return
    end
    handle_refusal(failure, function(decision)
      if decision.ignore then
        decision.ignore = vim.list_extend(decision.ignore, argument.ignore or {})
      end
      M.execute(buffer, command, vim.tbl_extend("force", argument, decision), on_result)
    end)
  end, buffer)
  -- Neovim does not call the handler of a request that was cancelled.
  cancellers[token] = function()
    if command == "cpnls.verify" then
      -- It then answers with what it has found so far.
      return client:notify("window/workDoneProgress/cancel", { token = token })
    end
    finish()
    if id then
      client:cancel_request(id)
    end
  end
end

function M.cancel_all()
  local outcome = next(cancellers) and "cancelled" or "nothing to cancel"
  for _, cancel in pairs(cancellers) do
    cancel()
  end
  M.notify(outcome)
end

return M
