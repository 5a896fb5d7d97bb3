-- The one buffer of results, and its window.
local M = {}

local NAME = 'datalogo://results'
local MIN_HEIGHT = 5
local PLAIN = { wrap = false, number = false, relativenumber = false, list = false, spell = false, signcolumn = 'no' }

local highlights = vim.api.nvim_create_namespace('datalogo.results')
local buffer = -1
---@type datalogo.Line[], string?
local shown, position_encoding = {}, nil

---Goes to the place of the line at the cursor, in a window that has its file or else in the last one.
local function follow()
  local location = (shown[vim.fn.line('.')] or {}).location
  if not location then
    return
  end
  local window = vim.fn.bufwinid(vim.uri_to_bufnr(location.uri))
  if window ~= -1 then
    vim.api.nvim_set_current_win(window)
  else
    vim.cmd(vim.fn.winnr('$') > 1 and 'wincmd p' or 'aboveleft new')
  end
  if M.is_current() then
    vim.cmd.wincmd('w')
  end
  vim.lsp.util.show_document(location, position_encoding, { focus = true })
end

---@return boolean
function M.is_current()
  return vim.api.nvim_get_current_buf() == buffer
end

---Opens the split, unless this tab page has it. The cursor stays where it is.
---@param on_close fun()
function M.open(on_close)
  if not vim.api.nvim_buf_is_valid(buffer) then
    buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(buffer, NAME)
    vim.bo[buffer].bufhidden = 'wipe'
    vim.bo[buffer].undolevels = -1
    vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, nowait = true, desc = 'Close the results' })
    vim.keymap.set('n', '<CR>', follow, { buffer = buffer, desc = 'Go to the place of this line' })
    vim.api.nvim_create_autocmd('BufWipeout', { buffer = buffer, callback = on_close })
  end
  if vim.fn.bufwinid(buffer) == -1 then
    local window = vim.api.nvim_open_win(buffer, false, { split = 'below', win = -1, height = MIN_HEIGHT })
    for name, value in pairs(PLAIN) do
      vim.wo[window][0][name] = value
    end
    vim.bo[buffer].filetype = 'datalogo-results'
  end
end

---@param first integer
---@param last integer
---@param lines datalogo.Line[]
local function replace(first, last, lines)
  local texts = {}
  for index, line in ipairs(lines) do
    texts[index] = line[1]:gsub('\n', ' ')
  end
  vim.api.nvim_buf_clear_namespace(buffer, highlights, first, last)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, first, last, false, texts)
  vim.bo[buffer].modifiable = false
  for index, line in ipairs(lines) do
    if line[2] then
      local mark = { end_col = #texts[index], hl_group = line[2] }
      vim.api.nvim_buf_set_extmark(buffer, highlights, first + index - 1, 0, mark)
    end
  end
end

---The window does not wrap, for the sake of the tables.
---@param lines datalogo.Line[]
---@return datalogo.Line[]
local function with_prose_wrapped(lines)
  local wrapped = {}
  for _, line in ipairs(lines) do
    if line.is_prose then
      local text = ''
      for word in line[1]:gmatch('%s*%S+') do
        if text ~= '' and vim.fn.strdisplaywidth(text .. word) > vim.o.columns then
          wrapped[#wrapped + 1], text = { text, line[2] }, ' '
        end
        text = text .. word
      end
      line = { text, line[2] }
    end
    wrapped[#wrapped + 1] = line
  end
  return wrapped
end

---@param lines datalogo.Line[]
---@param encoding string? That of the lines' locations.
function M.show(lines, encoding)
  if not vim.api.nvim_buf_is_valid(buffer) then
    return
  end
  lines = with_prose_wrapped(lines)
  shown, position_encoding = lines, encoding
  replace(0, -1, lines)
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    local wanted = math.min(#lines, math.floor(vim.o.lines * 0.4))
    vim.api.nvim_win_set_height(window, math.max(wanted, vim.api.nvim_win_get_height(window)))
  end
end

---Replaces the first line.
---@param line datalogo.Line
function M.headline(line)
  if vim.api.nvim_buf_is_valid(buffer) then
    replace(0, 1, { line })
  end
end

return M
