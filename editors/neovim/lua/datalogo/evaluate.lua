-- `:DatalogoEvaluate`, and the Evaluate action and lens.
local report = require('datalogo.report')
local request = require('datalogo.request')

local M = {}

---@param source integer
---@param max_rows integer?
---@param query integer? The one query to show, from 0.
function M.buffer(source, max_rows, query)
  max_rows = max_rows or require('datalogo.options').get('max_rows')
  -- Neovim would read a JSON number as a float.
  request.send(source, 'datalogo.evaluate', { maxRows = max_rows, exactKeys = true }, function(result)
    return report.lines(result, query)
  end)
end

---@param rows string The command's argument.
function M.command(rows)
  if #rows > 12 or not rows:match('^%d*$') then
    return request.complain(('`%s` is not a number of rows'):format(rows))
  end
  M.buffer(request.source(), tonumber(rows))
end

return M
