-- The tree-sitter grammar, installed as its page says.
local PAGE = 'syntax/tree-sitter/README.md'

local T = {}

T['the grammar highlights and folds'] = function(editor)
  local install = editor:documented('compile it and link its queries:', PAGE)
  local installed = vim.system({ 'sh', '-ec', install }, { env = { HOME = editor.home } }):wait()
  assert(installed.code == 0, installed.stderr)
  editor:write('.config/nvim/after/ftplugin/datalogo.lua', editor:documented('ftplugin/datalogo.lua`:', PAGE))
  editor:open('rel Road(from, to).\nRoad(a, b).\nFar(X) :-\n    Road(X, Y),\n    not Road(Y, X).\n')

  editor:type('0')
  editor:command('Inspect')
  editor:sees('@keyword.datalogo')
  editor:type('\rggff')
  editor:command('Inspect')
  editor:sees('@property.datalogo')

  editor:type('\r3Gzc')
  editor:sees('3 lines: Far(X) :-')
  editor:type('zRGoNear(X) :-\rRoad(a, X).\r?- Near(X).\27')
  editor:sees('Near(X) :-')
  editor:sees('    Road(a, X).')
end

return T
