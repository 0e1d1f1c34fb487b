-- :CpnSimulate: the moves of the token game, typed or picked.

local board = require("cpnls.board")
local flags = require("cpnls.flags")
local games = require("cpnls.game")
local menu = require("cpnls.menu")
local request = require("cpnls.request")

local M = {}

local RANDOM_RUN = 100
local LONGEST_RUN = 10000
local USAGE = "usage: :CpnSimulate [fire [name]|next [N]|back [N]|random [N]|reset|steps|stop]"

--- Asks for a value of each variable, where there are too many bindings to list.
---@param variables { name: string, colors: string }[]
---@param binding table<string, string>
---@param done function
local function ask_values(variables, binding, done)
  local variable = variables[1]
  if not variable then
    return done()
  end
  local prompt = ("%s of %s (empty for any): "):format(variable.name, variable.colors)
  vim.ui.input({ prompt = prompt }, function(value)
    if value then
      binding[variable.name] = vim.trim(value) ~= "" and vim.trim(value) or nil
      ask_values(vim.list_slice(variables, 2), binding, done)
    end
  end)
end

--- A choice for each enabled binding of a transition.
---@param game cpnls.Game
---@param transition cpnls.TransitionState
---@param done function runs after the firing
---@return cpnls.Choice[]
local function firings(game, transition, done)
  local choices = vim.tbl_map(function(binding)
    local step = { transition = transition.name, binding = binding }
    local function run()
      game:advance({ step = step }, done)
    end
    return { text = board.step_text(step, true), run = run }
  end, transition.bindings)
  if transition.more then
    local function narrow()
      local step = { transition = transition.name, binding = vim.empty_dict() }
      ask_values(transition.variables, step.binding, function()
        M.choose(game, step, done)
      end)
    end
    table.insert(choices, { text = transition.name .. " with other values…", run = narrow })
  end
  return choices
end

--- Fires the one binding that agrees with `step`, or lets the user pick among several.
---@param game cpnls.Game
---@param step cpnls.Step
---@param done function
function M.choose(game, step, done)
  game:ask({ steps = game:first(game.fired), choose = step }, function(position)
    if position.refused then
      return request.notify(position.refused.message, vim.log.levels.WARN)
    end
    local transition = vim.iter(position.transitions):find(function(candidate)
      return candidate.name == step.transition
    end)
    local choices = firings(game, transition, done)
    if #choices == 0 then
      request.notify(("`%s` is not enabled"):format(board.step_text(step)), vim.log.levels.WARN)
    elseif #choices == 1 and not transition.more then
      choices[1].run()
    else
      menu.show("Fire", choices)
    end
  end)
end

--- Lists the steps, and goes to the one that is picked.
---@param game cpnls.Game
---@param done function
local function pick_step(game, done)
  local choices = {}
  for count = 0, #game.steps do
    local text = count == 0 and "the initial marking" or board.step_text(game.steps[count])
    local function run()
      game:go_to(count, done)
    end
    table.insert(choices, { text = (count == game.fired and "→ " or "  ") .. text, run = run })
  end
  menu.show("Go to", choices)
end

---@param game cpnls.Game
---@return string|nil # the transition that is declared last, up to the cursor's line
local function transition_at_cursor(game)
  local found
  for _, transition in ipairs(game.position.transitions) do
    local line = transition.range.start.line
    if line < vim.fn.line(".") and not (found and found.range.start.line > line) then
      found = transition
    end
  end
  return found and found.name
end

---@type table<string, fun(game: cpnls.Game, done: function, count: integer|nil)>
local MOVES = {
  next = function(game, done, count)
    game:go_to(game.fired + (count or 1), done)
  end,
  back = function(game, done, count)
    game:go_to(game.fired - (count or 1), done)
  end,
  reset = function(game, done)
    game:go_to(0, done)
  end,
  random = function(game, done, count)
    game:advance({ random = math.min(count or 1, LONGEST_RUN) }, done)
  end,
  steps = pick_step,
  stop = function(game)
    game:stop()
  end,
}

--- Offers every move, again and again until the user leaves the picker.
---@param game cpnls.Game
local function pick_move(game)
  local function again()
    pick_move(game)
  end
  local choices = {}
  local function add(is_possible, text, move, count)
    local function run()
      MOVES[move](game, again, count)
    end
    if is_possible then
      table.insert(choices, { text = text, run = run })
    end
  end
  local ahead = game.steps[game.fired + 1]
  add(ahead, ahead and "Next: " .. board.step_text(ahead), "next")
  for _, transition in ipairs(game.position.transitions) do
    vim.list_extend(choices, firings(game, transition, again))
  end
  add(game.fired > 0, "Back", "back")
  add(game.fired > 0, "Reset", "reset")
  add(#game.steps > 0, "Go to a step…", "steps")
  add(not game.position.dead, "Random step", "random")
  add(not game.position.dead, ("Random run of %d steps"):format(RANDOM_RUN), "random", RANDOM_RUN)
  add(true, "Stop", "stop")
  menu.show(game:status(), choices)
end

---@param words string[]
function M.run(words)
  local move, rest = words[1], table.concat(words, " ", 2)
  local count = tonumber(rest:match("^%d+$"))
  if move and move ~= "fire" and not (MOVES[move] and (count or rest == "")) then
    return request.notify(USAGE, vim.log.levels.ERROR)
  end
  local game = games.of(vim.api.nvim_get_current_buf())
  local function report()
    request.notify(game:status())
  end
  if MOVES[move] then
    return MOVES[move](game, report, count)
  end
  game:go_to(game.fired, function()
    local transition = move and (rest ~= "" and rest or transition_at_cursor(game))
    if transition then
      M.choose(game, { transition = transition }, report)
    else
      pick_move(game)
    end
  end)
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  local game, names = games.find(vim.api.nvim_get_current_buf()), {}
  if line:match("CpnSi%S*%s+%S*$") then
    names = { "fire", "next", "back", "random", "reset", "steps", "stop" }
  elseif game and game.position and line:match("%sfire%s+%S*$") then
    for _, transition in ipairs(game.position.transitions) do
      names[#names + 1] = transition.enabled and transition.name or nil
    end
  end
  return flags.starting_with(lead, names)
end

return M
