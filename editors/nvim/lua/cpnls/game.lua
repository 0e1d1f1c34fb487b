-- The token game of a buffer. The server keeps no state: each request has all steps so far.

local board = require("cpnls.board")
local counts = require("cpnls.counts")
local request = require("cpnls.request")

local M = {}

---@class cpnls.Game
---@field buffer integer
---@field net string|nil
---@field steps cpnls.Step[] those that were fired, and then those that `next` fires
---@field fired integer
---@field title string|nil of the trace that `steps` is
---@field loop_start integer|nil
---@field constants table|nil those of the last trace, which may be of the net at another size
---@field ignore string[]|nil what the last trace was found without
---@field position cpnls.Position|nil
---@field requests integer tells the latest request from earlier ones
local Game = {}
Game.__index = Game

---@type table<integer, cpnls.Game>
local games = {}

---@param buffer integer
---@return cpnls.Game|nil
function M.find(buffer)
  return games[buffer]
end

--- The buffer's game, which starts if there is none.
---@param buffer integer
---@return cpnls.Game
function M.of(buffer)
  if games[buffer] then
    return games[buffer]
  end
  local game = setmetatable({ buffer = buffer, steps = {}, fired = 0, requests = 0 }, Game)
  local group = vim.api.nvim_create_augroup("cpnls.game." .. buffer, {})
  local function on(events, method)
    local function callback()
      method(game)
    end
    vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = callback })
  end
  on({ "TextChanged", "InsertLeave" }, Game.follow_edit)
  on("BufUnload", Game.stop)
  games[buffer] = game
  return game
end

function Game:stop()
  games[self.buffer], self.requests = nil, self.requests + 1
  vim.api.nvim_del_augroup_by_name("cpnls.game." .. self.buffer)
  board.clear(self.buffer)
end

---@param count integer
---@return cpnls.Step[]
function Game:first(count)
  return vim.list_slice(self.steps, 1, count)
end

---@return string # such as "step 2 of 5: take(x = 1)"
function Game:status()
  local last = self.position and self.position.steps[self.fired]
  local total = #self.steps > self.fired and " of " .. #self.steps or ""
  local text = last and ("step %d%s: %s"):format(self.fired, total, board.step_text(last))
  text = text or "the initial marking"
  if self.position and self.position.dead then
    text = text .. "; deadlock"
  elseif self.loop_start and self.fired == #self.steps then
    text = ("%s; steps %d to %d can repeat for ever"):format(text, self.loop_start + 1, self.fired)
  end
  text = self.constants and counts.constants_text(self.constants) .. ", " .. text or text
  return (self.title and self.title .. " — " or "") .. text
end

---@param position cpnls.Position
function Game:show(position)
  self.position, self.fired = position, #position.steps
  board.show(self.buffer, position)
  if position.refused then
    request.notify(position.refused.message, vim.log.levels.WARN)
  end
end

---@param argument table of `cpnls.simulate`
---@param on_position fun(position: cpnls.Position)
function Game:ask(argument, on_position)
  self.requests = self.requests + 1
  local number = self.requests
  argument.net, argument.constants, argument.ignore = self.net, self.constants, self.ignore
  request.execute(self.buffer, "cpnls.simulate", argument, function(position, decided)
    if number == self.requests then
      self.net = decided.net
      on_position(position)
    end
  end)
end

--- Goes back or forth along the steps.
---@param count integer how many of them are then fired
---@param done function
function Game:go_to(count, done)
  self:ask({ steps = self:first(math.max(count, 0)) }, function(position)
    self:show(position)
    done()
  end)
end

--- Goes on from here, in place of the steps that lay ahead.
---@param move { step: cpnls.Step|nil, random: integer|nil }
---@param done function
function Game:advance(move, done)
  local steps = self:first(self.fired)
  steps[#steps + 1] = move.step
  local argument = { steps = steps, random = move.random, seed = vim.uv.hrtime() % 2 ^ 31 }
  self:ask(argument, function(position)
    if #position.steps > self.fired then
      self.steps, self.title, self.loop_start = position.steps, nil, nil
    end
    self:show(position)
    done()
  end)
end

--- Replays the steps on the edited net. While that has errors, nothing is shown or said.
function Game:follow_edit()
  local client = vim.lsp.get_clients({ bufnr = self.buffer, name = "cpnls" })[1]
  if not (client and self.position) then
    return
  end
  local number, tick = self.requests, vim.b[self.buffer].changedtick
  local uri = vim.uri_from_bufnr(self.buffer)
  local steps = self:first(self.fired)
  local argument = { uri = uri, net = self.net, constants = self.constants, steps = steps }
  argument.ignore = self.ignore
  local params = { command = "cpnls.simulate", arguments = { argument } }
  client:request("workspace/executeCommand", params, function(failure, position)
    if number ~= self.requests or tick ~= vim.b[self.buffer].changedtick then
      return
    elseif failure then
      board.clear(self.buffer)
    else
      self:show(position)
    end
  end, self.buffer)
end

---@class cpnls.Trace
---@field title string
---@field trace cpnls.Step[]
---@field loop_start? integer
---@field net? string
---@field constants? table
---@field ignore? string[]

--- Fires a whole trace. `:CpnSimulate` then goes back and forth in it.
---@param buffer integer
---@param trace cpnls.Trace
function M.play_trace(buffer, trace)
  local game = M.of(buffer)
  game.net, game.constants, game.title = trace.net, trace.constants, trace.title
  game.steps, game.loop_start, game.ignore = trace.trace, trace.loop_start, trace.ignore
  game:go_to(#game.steps, function()
    request.notify(game:status() .. "; :CpnSimulate goes back")
  end)
end

return M
