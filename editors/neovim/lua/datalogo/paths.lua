-- Places in the repository that holds this plug-in, which may have been reached through a link.
local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2)))
local repository = vim.fs.normalize(vim.fn.fnamemodify(this_file, ':h:h:h:h:h'))

return {
  repository = repository,
  highlighting = repository .. '/syntax/datalogo.vim',
  built_server = repository .. '/target/release/datalogo' .. (vim.fn.has('win32') == 1 and '.exe' or ''),
}
