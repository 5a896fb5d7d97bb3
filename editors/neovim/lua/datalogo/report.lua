-- The JSON of an evaluation, as lines of text.
local M = {}

-- A longer cell juts out, so that it does not widen every row.
local MAX_PADDED_WIDTH = 60

local STATUSES = {
  converged = { 'Converged', 'DiagnosticOk' },
  approximate = { 'Converged approximately', 'DiagnosticWarn' },
  diverged = { 'Diverged: there is no fixpoint', 'DiagnosticError' },
  limit = { 'Stopped at a limit, before a fixpoint', 'DiagnosticError' },
}

---@class datalogo.Line
---@field [1] string
---@field [2] string? Its highlight group.
---@field is_prose boolean? Whether it may be wrapped.
---@field location lsp.Location? Where Enter goes.

local function present(value)
  return value ~= vim.NIL and value or nil
end

local function counted(count, noun)
  local digits = ('%d'):format(count):reverse():gsub('(%d%d%d)', '%1,'):reverse():gsub('^,', '')
  return ('%s %s%s'):format(digits, noun, count == 1 and '' or 's')
end

---Text is quoted where it could be taken for a number, or not be seen.
local function key_text(key)
  if type(key) == 'table' then
    return key.number
  elseif key == '' or key:find('^%-?[%d.]+$') or key:find('^[%s"]') or key:find('%s$') or key:find('%c') then
    return (vim.json.encode(key):gsub('\\/', '/'))
  end
  return key
end

local function width(text)
  return text:find('[^ -~]') and vim.fn.strdisplaywidth(text) or #text
end

---@return string[] cells The name, a rule, and the rows: all of one width, with numbers to the right.
local function column(name, rows, cell_of)
  local cells, widest, is_numeric = { name, '' }, width(name), true
  for index, row in ipairs(rows) do
    local text, is_number = cell_of(row)
    cells[index + 2] = text
    widest, is_numeric = math.max(widest, math.min(width(text), MAX_PADDED_WIDTH)), is_numeric and is_number
  end
  cells[2] = ('─'):rep(widest)
  for index, text in ipairs(cells) do
    local padding = (' '):rep(widest - width(text))
    cells[index] = is_numeric and padding .. text or text .. padding
  end
  return cells
end

---@return string[][]
local function columns_of(relation)
  local columns = {}
  for index, name in ipairs(relation.columns) do
    columns[index] = column(name, relation.rows, function(row)
      return key_text(row.key[index]), type(row.key[index]) == 'table'
    end)
  end
  -- Every listed tuple of `bool` is true.
  if relation.pops ~= 'bool' or #columns == 0 then
    columns[#columns + 1] = column('value', relation.rows, function(row)
      return row.value, row.value:find('^%-?%d') ~= nil or row.value == 'inf' or row.value == 'bot'
    end)
  end
  return columns
end

---@param lines datalogo.Line[]
local function add_table(lines, title, relation)
  lines[#lines + 1] = { '' }
  if not relation then
    lines[#lines + 1] = { title .. '  (not evaluated)', 'Title' }
    return
  end
  local mark = relation.fixpoint == false and ', of the last step: not a fixpoint' or ''
  lines[#lines + 1] = { ('%s  (%s, %s%s)'):format(title, relation.pops, counted(relation.count, 'row'), mark), 'Title' }
  local columns, cells = columns_of(relation), {}
  for row = 1, #relation.rows > 0 and #relation.rows + 2 or 0 do
    for index, texts in ipairs(columns) do
      cells[index] = texts[row]
    end
    local text = table.concat(cells, '  '):match('^.*%S') or ''
    lines[#lines + 1] = { text, row == 1 and 'Identifier' or row == 2 and 'NonText' or nil }
  end
  if #relation.rows < relation.count then
    local rest = counted(relation.count - #relation.rows, 'more row')
    lines[#lines + 1] = { ('… %s; :DatalogoEvaluate %d shows all'):format(rest, relation.count), 'Comment' }
  end
end

---@param lines datalogo.Line[]
local function add_expects(lines, expects)
  local passed = 0
  for _, expect in ipairs(expects) do
    if expect.holds == true then
      passed = passed + 1
    else
      local found = #expect.found > 0 and ', found ' .. table.concat(expect.found, ' and ') or ''
      local outcome = expect.holds == false and 'fails' .. found or 'not checked'
      lines[#lines + 1] = { ('✗ line %d: %s  (%s)'):format(expect.line, expect.text, outcome), 'DiagnosticError' }
    end
  end
  if passed > 0 then
    lines[#lines + 1] = { ('✓ %d of %s passed'):format(passed, counted(#expects, 'expect')), 'DiagnosticOk' }
  end
end

---The status, steps, notes and `expect`s; then each query's table, and each derived relation's that is not one of them.
---@param only_query integer? From 0. Its table is then the only one.
---@return datalogo.Line[]
function M.lines(result, only_query)
  local lines = { STATUSES[result.status] or { result.status } }
  local chosen = only_query and result.queries[only_query + 1]
  for _, stratum in ipairs(chosen and {} or result.strata) do
    local steps = present(stratum.steps) and counted(stratum.steps, 'step') .. ', ' or ''
    local ending = stratum.ending == 'fixpoint' and '' or ', ' .. stratum.ending
    local names = table.concat(stratum.relations, ', ')
    lines[#lines + 1] = { ('  %s: %s%s engine%s'):format(names, steps, stratum.engine, ending) }
  end
  for _, note in ipairs(result.notes) do
    lines[#lines + 1] = { 'Note: ' .. note, 'DiagnosticWarn', is_prose = true }
  end
  if chosen then
    add_table(lines, chosen.text, present(chosen.answer))
    return lines
  end
  add_expects(lines, result.expects)

  local unshown = vim.tbl_extend('keep', {}, result.relations)
  for _, query in ipairs(result.queries) do
    local answer = present(query.answer)
    add_table(lines, query.text, answer)
    if answer and answer.count == (unshown[query.relation] or {}).count then
      unshown[query.relation] = nil
    end
  end
  for _, stratum in ipairs(result.strata) do
    for _, name in ipairs(stratum.relations) do
      if unshown[name] then
        add_table(lines, name, unshown[name])
      end
    end
  end
  return lines
end

return M
