-- Runs each test in a Neovim of its own. The arguments are the repository, the server and a scratch folder.
local repository, binary, scratch = unpack(arg)
package.path = repository .. '/tests/editors/neovim/?.lua;' .. package.path

local Editor = require('editor')

local ran, failed = 0, 0
for _, suite in ipairs({ 'workflow', 'results', 'language', 'install', 'tree_sitter' }) do
  for name, test in vim.spairs(require(suite)) do
    ran = ran + 1
    local editor = Editor.new(repository, binary, ('%s/%d'):format(scratch, ran))
    local passed, reason = xpcall(test, debug.traceback, editor)
    io.write(('%s  %s: %s\n'):format(passed and 'ok  ' or 'FAIL', suite, name))
    if not passed then
      failed = failed + 1
      io.write(tostring(reason), '\n', select(2, pcall(editor.screen, editor)), '\n')
    end
    io.flush()
    editor:stop()
  end
end
io.write(('%d passed, %d failed\n'):format(ran - failed, failed))
os.exit(failed == 0 and 0 or 1)
