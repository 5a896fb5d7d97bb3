-- Buffers without a name. Neovim calls each of them `file://`, takes that for the folder `/` when it comes back, and
-- does not tell the server when such a buffer is saved.
local M = {}

local URI = 'file://'
local PUBLISH = 'textDocument/publishDiagnostics'

---For each client, the buffer whose text the server has as `file://`.
---@type table<integer, integer>
local owners = {}

---@param client vim.lsp.Client
---@param buffer integer
local function reopen(client, buffer)
  client:notify('textDocument/didClose', { textDocument = { uri = URI } })
  owners[client.id] = nil
  vim.lsp.buf_detach_client(buffer, client.id)
  vim.lsp.buf_attach_client(buffer, client.id)
end

---Neovim's own autocommand for this is deleted by the first `:write`, and not made again.
---@param client vim.lsp.Client
---@param buffer integer
local function show_after_typing(client, buffer)
  local function show()
    vim.diagnostic.show(vim.lsp.diagnostic.get_namespace(client.id), buffer)
  end
  vim.api.nvim_create_autocmd('InsertLeave', { buffer = buffer, callback = show })
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if vim.uri_from_bufnr(buffer) ~= URI then
    return
  end
  owners[client.id] = buffer
  -- Not local to the buffer: the first `:write` deletes such autocommands.
  local group = vim.api.nvim_create_augroup(('datalogo.unnamed.%d.%d'):format(client.id, buffer), {})
  vim.api.nvim_create_autocmd({ 'BufEnter', 'BufFilePost', 'BufWritePost' }, {
    group = group,
    callback = function(event)
      if not client.attached_buffers[buffer] then
        vim.api.nvim_del_augroup_by_id(group)
      elseif event.buf == buffer and vim.uri_from_bufnr(buffer) ~= URI then
        vim.api.nvim_del_augroup_by_id(group)
        reopen(client, buffer)
        show_after_typing(client, buffer)
      elseif event.buf == buffer and owners[client.id] ~= buffer then
        reopen(client, buffer)
      end
    end,
  })
end

---@param client vim.lsp.Client
---@param buffer integer
---@param diagnostics lsp.Diagnostic[]
local function show(client, buffer, diagnostics)
  local function column(position)
    local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ''
    return vim.str_byteindex(line, client.offset_encoding, position.character, false)
  end
  local function convert(diagnostic)
    return {
      lnum = diagnostic.range.start.line,
      col = column(diagnostic.range.start),
      end_lnum = diagnostic.range['end'].line,
      end_col = column(diagnostic.range['end']),
      severity = diagnostic.severity,
      message = diagnostic.message,
      source = diagnostic.source,
      code = diagnostic.code,
      user_data = { lsp = diagnostic },
    }
  end
  vim.diagnostic.set(vim.lsp.diagnostic.get_namespace(client.id), buffer, vim.tbl_map(convert, diagnostics))
end

---@type lsp.Handler
function M.publish_diagnostics(err, params, context)
  if params.uri ~= URI then
    return vim.lsp.handlers[PUBLISH](err, params, context)
  end
  local client, buffer = vim.lsp.get_client_by_id(context.client_id), owners[context.client_id]
  if client and buffer and client.attached_buffers[buffer] then
    show(client, buffer, params.diagnostics)
  end
end

return M
