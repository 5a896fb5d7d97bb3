if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://,:%'
vim.opt_local.formatoptions:remove('t')
vim.opt_local.formatoptions:append('cq')
-- As `datalogo fmt` indents.
vim.bo.expandtab = true
vim.bo.shiftwidth = 4
vim.bo.softtabstop = -1
vim.b.undo_ftplugin = 'setlocal commentstring< comments< formatoptions< expandtab< shiftwidth< softtabstop<'

vim.schedule(require('datalogo.server').warn_if_missing)
