-- Counts as people read them. They stay decimal strings, since they pass 2^53.

local M = {}

---@param count string|integer
---@return string # such as "1,234,567"
function M.grouped(count)
  local digits = type(count) == "number" and ("%.0f"):format(count) or count
  return (digits:reverse():gsub("%d%d%d", "%0,"):reverse():gsub("^,", ""))
end

---@param count string|integer
---@param noun string
---@return string
function M.counted(count, noun)
  local digits = M.grouped(count)
  return ("%s %s%s"):format(digits, noun, digits == "1" and "" or "s")
end

--- Rounds down, as the server's code lens does.
---@param digits string
---@return string # such as "1.2 M"
function M.compact(digits)
  local exponent = #digits - 1
  if exponent < 6 then
    return M.grouped(digits)
  end
  local unit = ({ " M", " G", " T" })[math.floor(exponent / 3) - 1]
  local whole = unit and exponent % 3 + 1 or 1
  local tenths = digits:sub(whole + 1, whole + 1)
  local fraction = tenths == "0" and "" or "." .. tenths
  return digits:sub(1, whole) .. fraction .. (unit or "e" .. exponent)
end

---@param a string
---@param b string
---@return string
function M.sum(a, b)
  local digits, carry = "", 0
  for place = 1, math.max(#a, #b) do
    local total = carry + (tonumber(a:sub(-place, -place)) or 0)
    total = total + (tonumber(b:sub(-place, -place)) or 0)
    digits, carry = total % 10 .. digits, math.floor(total / 10)
  end
  return carry > 0 and carry .. digits or digits
end

---@param constants table<string, integer|string>
---@return string # such as "K=2 N=3"
function M.constants_text(constants)
  local values = {}
  for name, value in vim.spairs(constants) do
    table.insert(values, ("%s=%s"):format(name, value))
  end
  return vim.fn.strtrans(table.concat(values, " "))
end

return M
