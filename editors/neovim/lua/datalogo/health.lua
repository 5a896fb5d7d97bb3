-- `:checkhealth datalogo`
local paths = require('datalogo.paths')
local server = require('datalogo.server')

local M = {}

local function check_server()
  local repository = vim.fn.shellescape(paths.repository)
  local advice = {
    ('Install it with `cargo install --locked --path %s`, and restart Neovim.'):format(repository),
    "Or name it: `vim.lsp.config('datalogo', { cmd = { '/path/to/datalogo', 'lsp' } })`.",
  }
  local binary, missing = server.configured(), server.missing()
  if missing then
    return vim.health.error(missing, advice)
  elseif not binary then
    return vim.health.info('The server is started by a function of your own')
  end
  local started, process = pcall(vim.system, { binary, '--version' }, { text = true })
  local version = started and ((process:wait(5000) or {}).stdout or ''):match('^datalogo %S+')
  if version then
    vim.health.ok(('%s, at %s'):format(version, vim.fn.exepath(binary)))
  else
    vim.health.error(('`%s --version` does not answer as datalogo does'):format(binary), advice)
  end
end

local function check_plugin()
  if not vim.g.loaded_datalogo then
    vim.health.warn('The plug-in has not been loaded', 'Run `:runtime plugin/datalogo.lua`.')
  end
  local filetype = vim.filetype.match({ filename = 'program.dlo' })
  if filetype == 'datalogo' then
    vim.health.ok('.dlo files have the file type datalogo')
  else
    local advice = "Add `vim.filetype.add({ extension = { dlo = 'datalogo' } })` to init.lua."
    vim.health.error(('.dlo files have the file type %s'):format(filetype or 'none'), advice)
  end
  if vim.uv.fs_stat(paths.highlighting) then
    vim.health.ok('Highlighting is at ' .. paths.highlighting)
  elseif #vim.api.nvim_get_runtime_file('syntax/datalogo.vim', false) == 0 then
    vim.health.warn('There is no highlighting', 'Link to editors/neovim in the repository, in place of a copy of it.')
  end
  for _, fault in ipairs(require('datalogo.options').faults()) do
    vim.health.warn('vim.g.datalogo: ' .. fault, 'See `:help datalogo-options`.')
  end
end

function M.check()
  vim.health.start('datalogo')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('The plug-in needs Neovim 0.11 or later')
  end
  check_server()
  check_plugin()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'datalogo' })) do
    local buffers = vim.tbl_count(client.attached_buffers)
    vim.health.info(('Running in %s; buffers: %d'):format(client.root_dir or 'no project', buffers))
  end
  vim.health.info('The log is ' .. vim.lsp.log.get_filename())
end

return M
