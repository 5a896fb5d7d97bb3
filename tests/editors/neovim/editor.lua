-- A Neovim with a home of its own, in a terminal. Tests type keys and read the screen, as a user does.
local Editor = {}
Editor.__index = Editor

local PATIENCE_MS = 30000
local COLUMNS, LINES = 200, 60

---The home has the repository at ~/datalogo, and the server on the PATH.
function Editor.new(repository, binary, home)
  vim.fn.mkdir(home .. '/bin', 'p')
  assert(vim.uv.fs_symlink(repository, home .. '/datalogo'))
  assert(vim.uv.fs_symlink(binary, home .. '/bin/datalogo'))
  local self = setmetatable({ repository = repository, home = home }, Editor)
  self:configure(self:documented('Or in `init.lua`:'))
  return self
end

---The code that follows a line of docs/editors.md, or of another page.
function Editor:documented(line, path)
  local page = table.concat(vim.fn.readfile(self.repository .. '/' .. (path or 'docs/editors.md')), '\n')
  return assert(page:match(vim.pesc(line) .. '\n\n```%a+\n(.-)\n```'), line)
end

function Editor:write(name, text)
  local path = self.home .. '/' .. name
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  vim.fn.writefile(vim.split(text, '\n'), path, 'b')
end

function Editor:configure(init)
  self:write('.config/nvim/init.lua', init)
end

function Editor:start(...)
  local env = { HOME = self.home, PATH = self.home .. '/bin', LANG = 'C.UTF-8', VIMRUNTIME = vim.env.VIMRUNTIME }
  self.terminal = vim.api.nvim_create_buf(false, true)
  vim.o.columns, vim.o.lines = COLUMNS, LINES
  vim.api.nvim_open_win(self.terminal, true, { relative = 'editor', row = 0, col = 0, width = COLUMNS, height = LINES })
  local options = { term = true, cwd = self.home, clear_env = true, env = env }
  self.job = vim.fn.jobstart({ vim.v.progpath, '-n', ... }, options)
  self:sees(' All')
end

function Editor:open(text)
  self:write('p.dlo', text)
  self:start('p.dlo')
end

function Editor:stop()
  if self.job then
    vim.fn.jobstop(self.job)
    vim.fn.jobwait({ self.job }, PATIENCE_MS)
    vim.api.nvim_buf_delete(self.terminal, { force = true })
  end
end

function Editor:type(keys)
  vim.fn.chansend(self.job, keys)
end

function Editor:command(line)
  self:type(':' .. line .. '\r')
end

function Editor:screen()
  local lines = vim.api.nvim_buf_get_lines(self.terminal, 0, -1, false)
  return (table.concat(lines, '\n'):gsub(' +\n', '\n'))
end

local function await(editor, text, wanted)
  local function is_so()
    return (editor:screen():find(text, 1, true) ~= nil) == wanted
  end
  if not vim.wait(PATIENCE_MS, is_so, 20) then
    error(('the screen %s:\n%s'):format(wanted and 'does not show' or 'still shows', text), 3)
  end
end

function Editor:sees(text)
  await(self, text, true)
end

function Editor:stops_seeing(text)
  await(self, text, false)
end

---Picks from the menu of code actions.
function Editor:act(title)
  self:type('gra')
  self:sees(': ' .. title)
  self:type(self:screen():match('(%d+): ' .. vim.pesc(title)) .. '\r')
end

return Editor
