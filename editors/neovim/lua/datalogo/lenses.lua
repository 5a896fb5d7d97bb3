-- Code lenses. Neovim 0.11 does not refresh them, and draws them after the results, where they fall off the screen.
local M = {}

local METHOD = 'textDocument/codeLens'

local marks = vim.api.nvim_create_namespace('datalogo.lenses')

M.are_built_in = vim.lsp.codelens.enable ~= nil

---@param buffer integer
---@param lenses lsp.CodeLens[]
local function draw(buffer, lenses)
  vim.api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
  for _, lens in ipairs(lenses) do
    -- A button that cannot be clicked is not worth a line. `vim.lsp.codelens.run` still finds it.
    if lens.command and lens.command.title ~= 'Evaluate' then
      local line, text = lens.range.start.line, { { '▸ ' .. lens.command.title, 'LspCodeLens' } }
      -- Neovim does not scroll to what is above the first line.
      local mark = line == 0 and { virt_text = text } or { virt_lines = { text }, virt_lines_above = true }
      vim.api.nvim_buf_set_extmark(buffer, marks, math.min(line, vim.api.nvim_buf_line_count(buffer) - 1), 0, mark)
    end
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.refresh(client, buffer)
  if not require('datalogo.options').get('code_lenses') then
    return
  end
  client:request(METHOD, { textDocument = vim.lsp.util.make_text_document_params(buffer) }, function(_, lenses, context)
    if lenses and vim.api.nvim_buf_is_loaded(buffer) and context.version == vim.lsp.util.buf_versions[buffer] then
      vim.lsp.codelens.save(lenses, buffer, client.id)
      draw(buffer, lenses)
    end
  end, buffer)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if M.are_built_in then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  local group = vim.api.nvim_create_augroup('datalogo.lenses.' .. buffer, {})
  vim.api.nvim_create_autocmd('LspNotify', {
    group = group,
    callback = function(event)
      local is_change = event.data.client_id == client.id and event.data.method == 'textDocument/didChange'
      if is_change and vim.api.nvim_buf_is_loaded(buffer) then
        if event.data.params.textDocument.uri == vim.uri_from_bufnr(buffer) then
          M.refresh(client, buffer)
        end
      end
    end,
  })
  vim.api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = buffer,
    callback = function(event)
      if event.data.client_id == client.id then
        draw(buffer, {})
        vim.api.nvim_clear_autocmds({ group = group })
      end
    end,
  })
  M.refresh(client, buffer)
end

return M
