-- A guess at a line's indentation while typing. The formatter has the last word.
local M = {}

local OPENERS = { [')'] = '(', [']'] = '[', ['}'] = '{' }

---@param lnum integer
---@return string code The line without strings, comments and outer spaces.
local function code_of(lnum)
  local line = vim.fn.getline(lnum):gsub('\\.', ''):gsub('"[^"]*"', '""'):gsub('/%*.-%*/', '')
  return vim.trim((line:gsub('//.*', ''):gsub('%%.*', '')))
end

---@param lnum integer
---@return integer lnum The last line before it with code, or 0.
local function code_before(lnum)
  repeat
    lnum = vim.fn.prevnonblank(lnum - 1)
  until lnum == 0 or code_of(lnum) ~= ''
  return lnum
end

---@param lnum integer
---@return integer
function M.of(lnum)
  local previous = code_before(lnum)
  if previous == 0 or code_of(previous):match('%.$') then
    return 0
  end
  local closer = code_of(lnum):sub(1, 1)
  if OPENERS[closer] then
    vim.fn.cursor(lnum, 1)
    return vim.fn.indent(vim.fn.searchpair('\\V' .. OPENERS[closer], '', '\\V' .. closer, 'bnW'))
  end
  local indent = vim.fn.indent(previous)
  local goes_deeper = indent == 0 or code_of(previous):match('[[({]$')
  return goes_deeper and indent + vim.fn.shiftwidth() or indent
end

return M
