local tests = {}

tests['words are keywords only where they act as such'] = function(editor)
  editor:write(
    'groups.lua',
    [[
    local lines = {}
    for lnum, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, false)) do
      lines[lnum] = line:gsub('()([%w_]+)', function(column, word)
        return word .. '/' .. vim.fn.synIDattr(vim.fn.synID(lnum, column, 0), 'name'):gsub('^datalogo', '')
      end)
    end
    vim.cmd.enew()
    vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
    ]]
  )
  editor:open([[
pops trop_p(2). rel R(from, to: text): trop from "a.csv" value km.
rel(X) :- sum Y { top(Y) | not(in(X)) or sum(not) } * inf. % c
/// d
expect K("%s", 1.5). /* e */ a.
]])
  editor:command('source groups.lua')
  editor:sees([[
pops/Statement trop_p/Space(2/Number). rel/Statement R/Declared(from/Column, to/Column: text/ColumnType): trop/Space from/Clause "a/String.csv/String" value/Clause km/Column.
rel/Relation(X/Variable) :- sum/Keyword Y/Variable { top/Relation(Y/Variable) | not/Keyword(in/Relation(X/Variable)) or/Keyword sum/Relation(not/) } * inf/Value. % c/Comment
/// d/DocComment
expect/Statement K/Relation("%s/String", 1/Number.5/Number). /* e/Comment */ a/.
]])
end

tests['comments, indentation and formatting'] = function(editor)
  editor:open('a( 1 ).\n?-a(X).\n')
  editor:sees('?-a(X). 1')
  editor:command('lua vim.lsp.buf.format({ timeout_ms = 60000 })')
  editor:sees('a(1).\n?- a(X).')
  editor:type('GgccGob :-\rexists X {\ra(X)\r}.\rc.')
  editor:sees('// ?- a(X).')
  editor:sees('\nb :-\n    exists X {\n        a(X)\n    }.')
  editor:sees('\nc.')
end

return tests
