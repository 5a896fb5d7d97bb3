-- The highlighting stands with the other grammars, at the top of the repository.
local path = require('datalogo.paths').highlighting
if vim.uv.fs_stat(path) then
  vim.cmd.source(vim.fn.fnameescape(path))
end
