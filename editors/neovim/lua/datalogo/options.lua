-- `vim.g.datalogo`, over the defaults.
local M = {}

local DEFAULTS = { autostart = true, inlay_hints = true, code_lenses = true, virtual_text = true, max_rows = 10000 }

---@param name string
---@param value any
---@return string?
local function fault(name, value)
  if DEFAULTS[name] == nil then
    return ('there is no option `%s`'):format(name)
  elseif type(value) ~= type(DEFAULTS[name]) then
    return ('`%s` must be a %s'):format(name, type(DEFAULTS[name]))
  elseif type(value) == 'number' and (value < 0 or value % 1 ~= 0) then
    return ('`%s` must be a whole number, 0 or more'):format(name)
  end
end

---@param name string
function M.get(name)
  local given = type(vim.g.datalogo) == 'table' and vim.g.datalogo or {}
  if fault(name, given[name]) then
    return DEFAULTS[name]
  end
  return given[name]
end

---@return string[]
function M.faults()
  local given = vim.g.datalogo or {}
  if type(given) ~= 'table' then
    return { 'it must be a table' }
  end
  local faults = {}
  for name, value in pairs(given) do
    faults[#faults + 1] = fault(name, value)
  end
  return faults
end

return M
