if vim.g.loaded_datalogo then
  return
end
vim.g.loaded_datalogo = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('datalogo: the plug-in needs Neovim 0.11 or later', vim.log.levels.ERROR)
  return
end

-- A manager that adds this folder late has not read it.
vim.cmd.runtime('ftdetect/datalogo.lua')

vim.api.nvim_create_user_command('DatalogoEvaluate', function(call)
  require('datalogo.evaluate').command(call.args)
end, { nargs = '?', desc = 'Evaluate this program and show its tables, of at most [rows] rows each' })

vim.api.nvim_create_user_command('DatalogoWhy', function(call)
  require('datalogo.why').command(call.args, call.range > 0 and call.line2 or 0)
end, { nargs = '?', range = 0, addr = 'other', desc = 'Show how [atom], or the tuple at the cursor, got its value' })

-- Not `on_attach`, which the user's own would replace.
vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('datalogo', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'datalogo' then
      require('datalogo.inline').attach(client, event.buf)
    end
  end,
})

if require('datalogo.options').get('autostart') then
  vim.lsp.enable('datalogo')
end
