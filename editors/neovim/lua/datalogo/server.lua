-- Finding the `datalogo` binary.
local paths = require('datalogo.paths')

local M = {}

---@return string binary That on the PATH, or else one built in the repository.
function M.find()
  if vim.fn.executable('datalogo') == 0 and vim.fn.executable(paths.built_server) == 1 then
    return paths.built_server
  end
  return 'datalogo'
end

---@return string? binary Nothing if the user's `cmd` is a function.
function M.configured()
  local cmd = (vim.lsp.config.datalogo or {}).cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---@return string? reason Why the server cannot start.
function M.missing()
  local binary = M.configured()
  if binary and vim.fn.executable(binary) == 0 then
    return ('cannot find the server `%s`'):format(binary)
  end
end

-- Neovim itself only writes this to its log.
function M.warn_if_missing()
  local reason = vim.fn.has('nvim-0.11') == 1 and require('datalogo.options').get('autostart') and M.missing()
  if reason then
    -- Short, so that it asks for no key press.
    vim.notify_once('datalogo: cannot find the server; see :checkhealth datalogo', vim.log.levels.WARN)
  end
end

return M
