-- What stands in the text: results, lenses and diagnostics. Other buffers keep their settings.
local lenses = require('datalogo.lenses')
local options = require('datalogo.options')
local unnamed = require('datalogo.unnamed')

local M = {}

local HINTS = 'textDocument/inlayHint'

---@param client vim.lsp.Client
local function show_diagnostics(client)
  local global = assert(vim.diagnostic.config())
  if not global.virtual_text and not global.virtual_lines then
    local function title(diagnostic)
      return diagnostic.message:match('[^\n]*')
    end
    local shown = { virtual_text = { format = title }, severity_sort = global.severity_sort or true }
    vim.diagnostic.config(shown, vim.lsp.diagnostic.get_namespace(client.id))
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  unnamed.attach(client, buffer)
  if options.get('inlay_hints') then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  if options.get('code_lenses') then
    lenses.attach(client, buffer)
  end
  if options.get('virtual_text') then
    show_diagnostics(client)
  end
end

---@param handle fun(client: vim.lsp.Client, buffer: integer)
---@return lsp.Handler
local function for_each_buffer(handle)
  return function(_, _, context)
    local client = vim.lsp.get_client_by_id(context.client_id)
    for buffer in pairs(client and client.attached_buffers or {}) do
      handle(assert(client), buffer)
    end
    return vim.NIL
  end
end

-- Neovim draws a line's hints once for each version of the buffer, and refreshes only buffers in a window. But results
-- change with a data file too. So a refresh starts each buffer's hints anew, and only the last answer is drawn.
---@type table<string, lsp.Handler>
M.handlers = {
  ['textDocument/publishDiagnostics'] = unnamed.publish_diagnostics,
  ['workspace/inlayHint/refresh'] = for_each_buffer(function(_, buffer)
    if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
      vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end),
  [HINTS] = function(err, hints, context)
    for _, request in pairs((vim.lsp.get_client_by_id(context.client_id) or {}).requests or {}) do
      if request.type == 'pending' and request.method == HINTS and request.bufnr == context.bufnr then
        return
      end
    end
    return vim.lsp.handlers[HINTS](err, hints, context)
  end,
  ['workspace/codeLens/refresh'] = not lenses.are_built_in and for_each_buffer(lenses.refresh) or nil,
}

return M
