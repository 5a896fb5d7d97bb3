-- `:DatalogoWhy`, and the Why action.
local request = require('datalogo.request')

local M = {}

local COMMAND = 'datalogo.why'
local PATIENCE_MS = 3000

---The tuple that the server sees at the cursor.
---@return string?
local function atom_at_cursor(source)
  local client = request.client(source)
  if not client then
    return
  end
  local params = vim.lsp.util.make_range_params(0, client.offset_encoding)
  params.context = { diagnostics = {} }
  local reply = client:request_sync('textDocument/codeAction', params, PATIENCE_MS, source)
  for _, action in ipairs(reply and reply.result or {}) do
    if action.command and action.command.command == COMMAND then
      return action.command.arguments[1].atom
    end
  end
  request.complain('there is no tuple at the cursor; name one, as in :DatalogoWhy Dist(a)')
end

---@return datalogo.Line[]
local function answer_lines(answer)
  local lines = { { ('Why %s?  Enter goes to the place of a line'):format(vim.fn.strtrans(answer.atom)), 'Title' } }
  for _, line in ipairs(answer.lines) do
    lines[#lines + 1] = { line.text, location = line.location ~= vim.NIL and line.location or nil }
  end
  local function remark(text, highlight)
    lines[#lines + 1] = { text, highlight, is_prose = true }
  end
  for _, note in ipairs(answer.notes) do
    remark(note, #answer.lines == 0 and 'DiagnosticError' or 'DiagnosticWarn')
  end
  if answer.cut.width then
    remark('A count, as in :20DatalogoWhy, shows more of what … stands for.', 'Comment')
  end
  if answer.cut.depth then
    remark('To go deeper, ask why of a tuple that is not expanded.', 'Comment')
  end
  return lines
end

---@type string? That which was last asked about.
local last_atom

---@param source integer
---@param atom string
---@param width integer?
function M.buffer(source, atom, width)
  last_atom = atom
  request.send(source, COMMAND, { atom = atom, width = width }, answer_lines)
end

---@param atom string The command's argument.
---@param count integer The command's count, or 0.
function M.command(atom, count)
  local source = request.source()
  local is_in_split = source ~= vim.api.nvim_get_current_buf()
  local wanted = atom ~= '' and atom or is_in_split and last_atom or not is_in_split and atom_at_cursor(source)
  if wanted then
    M.buffer(source, wanted, count > 0 and count or nil)
  elseif is_in_split then
    request.complain('name a tuple, as in :DatalogoWhy Dist(a)')
  end
end

return M
