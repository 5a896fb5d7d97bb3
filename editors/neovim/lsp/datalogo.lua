---@type vim.lsp.Config
return {
  cmd = { require('datalogo.server').find(), 'lsp' },
  filetypes = { 'datalogo' },
  root_markers = { 'datalogo.toml', '.git' },
  capabilities = { workspace = { codeLens = { refreshSupport = true } } },
  handlers = require('datalogo.inline').handlers,
  commands = {
    ['datalogo.evaluate'] = function(command, context)
      local argument = (command.arguments or {})[1]
      require('datalogo.evaluate').buffer(context.bufnr, nil, type(argument) == 'table' and argument.query or nil)
    end,
    ['datalogo.why'] = function(command, context)
      require('datalogo.why').buffer(context.bufnr, command.arguments[1].atom)
    end,
  },
}
