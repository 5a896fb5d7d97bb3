-- Runs a command of the server on a buffer, and shows what comes of it in the split.
local split = require('datalogo.split')

local M = {}

local CONTENT_MODIFIED = vim.lsp.protocol.ErrorCodes.ContentModified
local START_PATIENCE_MS = 3000

---@class datalogo.Run
---@field client vim.lsp.Client
---@field source integer
---@field request integer? While it is under way.

---@type datalogo.Run? That which the split shows.
local current
local runs = 0

function M.complain(message)
  vim.notify('datalogo: ' .. message, vim.log.levels.ERROR)
end

local function abandon()
  if current and current.request and not current.client:is_stopped() then
    current.client:cancel_request(current.request)
  end
  current = nil
end

---@return vim.lsp.Client?
local function client_of(source)
  local function find()
    return vim.lsp.get_clients({ bufnr = source, name = 'datalogo' })[1]
  end
  -- As in `nvim +DatalogoEvaluate FILE`, it may still be starting.
  vim.wait(START_PATIENCE_MS, function()
    return find() ~= nil
  end, 10)
  return find()
end

---@param run datalogo.Run
---@param name string
---@param token string
local function follow_server(run, name, token)
  local group = vim.api.nvim_create_augroup('datalogo.evaluate', {})
  vim.api.nvim_create_autocmd('LspProgress', {
    group = group,
    callback = function(event)
      local progress = event.data.params
      if run == current and run.request and progress.token == token and progress.value.message then
        split.headline({ ('%s: Evaluating… %s  (q here cancels)'):format(name, progress.value.message), 'Comment' })
      end
    end,
  })
  vim.api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = run.source,
    callback = vim.schedule_wrap(function(event)
      if run == current and run.request and event.data.client_id == run.client.id then
        abandon()
        split.headline({ name .. ': Not evaluated: the buffer was closed, or the server ended', 'DiagnosticError' })
      end
    end),
  })
end

---@param run datalogo.Run
---@param name string
local function mark_when_edited(run, name)
  local mark = vim.schedule_wrap(function()
    if run == current then
      split.headline({ name .. ': Out of date: the buffer has changed since', 'DiagnosticWarn' })
    end
  end)
  vim.api.nvim_buf_attach(run.source, false, {
    on_reload = mark,
    on_detach = mark,
    on_lines = function()
      mark()
      return true
    end,
  })
end

---@param err lsp.ResponseError?
---@return datalogo.Line[]
local function outcome_lines(name, err, result, to_lines)
  if err then
    local reason = err.code == CONTENT_MODIFIED and 'the program or its data changed meanwhile' or err.message
    local lines = { { name .. ': Not evaluated', 'DiagnosticError' } }
    for line in vim.gsplit(reason, '\n') do
      lines[#lines + 1] = { line, is_prose = true }
    end
    return lines
  end
  local lines = to_lines(result)
  lines[1] = { ('%s: %s  (at %s)'):format(name, lines[1][1], os.date('%H:%M:%S')), lines[1][2] }
  return lines
end

---@param source integer
---@return vim.lsp.Client? client If there is none, the user has been told.
function M.client(source)
  if not vim.api.nvim_buf_is_loaded(source) or vim.bo[source].filetype ~= 'datalogo' then
    return M.complain('this is not a datalog° buffer')
  end
  local is_attached = #vim.lsp.get_clients({ bufnr = source, name = 'datalogo' }) > 0
  local missing = not is_attached and require('datalogo.server').missing()
  local client = not missing and client_of(source)
  if not client then
    return M.complain((missing or 'the server is not running') .. '; see :checkhealth datalogo')
  end
  return client
end

---@param source integer
---@param command string
---@param argument table It gains the buffer's `uri`.
---@param to_lines fun(result: table): datalogo.Line[]
function M.send(source, command, argument, to_lines)
  local client = M.client(source)
  if not client then
    return
  end
  abandon()
  runs = runs + 1
  local run, token = { client = client, source = source }, 'datalogo.evaluate.' .. runs
  local name = vim.fn.bufname(source) == '' and '[No Name]' or vim.fs.basename(vim.fn.bufname(source))
  current = run
  split.open(abandon)
  split.show({ { name .. ': Evaluating…  (q here cancels)', 'Comment' } })
  follow_server(run, name, token)

  argument.uri = vim.uri_from_bufnr(source)
  local params = { command = command, arguments = { argument }, workDoneToken = token }
  run.request = select(2, client:request('workspace/executeCommand', params, function(err, result)
    run.request = nil
    if run == current then
      split.show(outcome_lines(name, err, result, to_lines), client.offset_encoding)
    end
  end, source))
  mark_when_edited(run, name)
end

---@return integer buffer The current one or, in the split, the program that it is about.
function M.source()
  return split.is_current() and current and current.source or vim.api.nvim_get_current_buf()
end

return M
