local tests = {}

local PROGRAM = 'pops nat. x :- 6 * 7.\n?- x.\n'

local function works(editor)
  editor:open(PROGRAM)
  editor:sees('?- x. = 42')
  editor:command("echo 'syntax:' b:current_syntax")
  editor:sees('syntax: datalogo')
  editor:command('help :DatalogoEvaluate')
  editor:sees('Evaluate the buffer as it is')
  editor:command('checkhealth datalogo')
  editor:sees('OK datalogo 0.')
  editor:sees('The log is')
  assert(not editor:screen():find('ERROR') and not editor:screen():find('WARNING'))
end

tests['by a line in init.lua'] = works

tests['as a package'] = function(editor)
  editor:configure('')
  local lines = editor:documented('By hand, as a package:')
  assert(vim.system({ 'sh', '-ec', lines }, { env = { HOME = editor.home } }):wait().code == 0)
  works(editor)
end

-- lazy.nvim turns off Neovim's own loading, reads the file types first, and then sources each plug-in itself.
tests['loaded late, from the folder in the spec for lazy.nvim'] = function(editor)
  editor:configure(([[
    vim.go.loadplugins = false
    vim.cmd.source('$VIMRUNTIME/filetype.lua')
    local folder = vim.fs.normalize((%s).dir)
    vim.opt.runtimepath:append(folder)
    vim.cmd.source(folder .. '/plugin/datalogo.lua')
  ]]):format(editor:documented('With lazy.nvim:')))
  works(editor)
end

tests['a missing server is explained'] = function(editor)
  editor:configure(
    editor:documented('Or in `init.lua`:') .. '\n' .. editor:documented('another binary or change a setting:')
  )
  editor:open(PROGRAM)
  editor:sees('datalogo: cannot find the server; see :checkhealth datalogo')
  editor:command('checkhealth datalogo')
  editor:sees('cannot find the server `/path/to/datalogo`')
  editor:sees('cargo install --locked --path')
end

return tests
