local tests = {}

local ROADS = [[
pops trop.
Road(a, b) = 1. Road(b, a) = 2. Road(b, c) = 3. Road(c, d) = 4. Road(a, c) = 5.
Dist(X) :- [X = a] + sum Z { Dist(Z) * Road(Z, X) }.
?- Dist(d).
expect Dist(c) = 4.
]]

local FROM_FILE = ROADS:gsub('Road%(a, b%)[^\n]*', 'rel Road(from, to) from "roads.csv".')

tests['a diagnostic, its fix, the bound and the results'] = function(editor)
  editor:configure(
    editor:documented('Or in `init.lua`:')
      .. "\nvim.lsp.config('datalogo', { settings = { datalogo = { evaluateAsYouType = false } } })"
  )
  editor:open((ROADS:gsub('Road%(Z', 'Raod(Z')))
  editor:sees('■')
  editor:sees('`Raod`')
  editor:command('DatalogoEvaluate')
  editor:sees('p.dlo: Not evaluated')

  editor:type('3G')
  editor:act('Change to `Road`')
  editor:sees('Dist(Z) * Road(Z, X)')
  editor:stops_seeing('■')
  editor:sees('▸ Converges in at most 4 steps on this data\nDist(X) :-')
  editor:type('0K')
  editor:sees('is 0-stable')
  assert(select(2, editor:screen():gsub('Converges in at most 4 steps', '')) == 2, 'in the lens and the hover')
  assert(not editor:screen():find('pass'), 'nothing is evaluated unasked')

  editor:type('j')
  editor:command('DatalogoEvaluate')
  editor:sees('?- Dist(d). = 8')
  editor:sees('expect Dist(c) = 4. ✓ pass')
  editor:sees('p.dlo: Converged')
  editor:sees([[
  Dist: 4 steps, naive engine
✓ 1 of 1 expect passed

?- Dist(d).  (trop, 1 row)
X  value
─  ─────
d      8

Dist  (trop, 4 rows)
X  value
─  ─────
a      0
b      1
c      4
d      8
]])

  editor:command('2s/= 4/= 6/')
  editor:sees('Out of date')
  editor:stops_seeing('?- Dist(d). = 8')
end

tests['results follow the edits'] = function(editor)
  editor:open(ROADS)
  editor:sees('?- Dist(d). = 8')
  editor:command('2s/= 3/= 30/')
  editor:sees('?- Dist(d). = 9')
  editor:sees('✗ fail: found 5')
end

tests['results and bounds follow a data file, in a hidden buffer too'] = function(editor)
  editor:write('roads.csv', 'from,to,km\na,c,4\nc,d,3\n')
  editor:open(FROM_FILE)
  editor:sees('?- Dist(d). = 7')
  editor:sees('at most 3 steps')
  editor:write('roads.csv', 'from,to,km\na,c,4\nc,e,3\ne,d,10\n')
  editor:sees('?- Dist(d). = 17')
  editor:sees('at most 4 steps')

  editor:command('enew')
  editor:stops_seeing('Dist')
  editor:write('roads.csv', 'from,to,km\na,d,2\n')
  editor:command('sleep 1500m | buffer p.dlo')
  editor:sees('?- Dist(d). = 2')
end

tests['the action and the lens open the split'] = function(editor)
  editor:open(ROADS)
  editor:sees('▸ Converges')
  editor:act('Evaluate')
  editor:sees('Dist  (trop, 4 rows)')
  editor:type('\23jq')
  editor:stops_seeing('Dist  (trop, 4 rows)')
  editor:command('4 | lua vim.lsp.codelens.run()')
  editor:sees('?- Dist(d).  (trop, 1 row)')
end

tests['a lens opens the table of its own query'] = function(editor)
  editor:open('N(1).\nN(I + 1) :- N(I), I < 90.\n?- N(X).\n?- N(77).\n')
  editor:sees('▸ Converges')
  editor:command('4 | lua vim.lsp.codelens.run()')
  editor:sees(')\n\n?- N(77).  (bool, 1 row)')
  editor:stops_seeing('?- N(X).  (bool')
end

tests['a buffer without a name'] = function(editor)
  editor:start()
  editor:command("set filetype=datalogo | call setline(1, 'pops nat. x :- 6 * 7. ?- x.')")
  editor:sees('?- x. = 42')
  editor:command('DatalogoEvaluate')
  editor:sees('[No Name]: Converged')
end

tests['other buffers keep their settings'] = function(editor)
  editor:open(ROADS)
  editor:sees('?- Dist(d). = 8')
  editor:command('edit other.txt')
  editor:command("lua print('on:', vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }), vim.diagnostic.config().virtual_text)")
  editor:sees('on: false false')
end

tests['an unnamed buffer has diagnostics, before and after it is saved'] = function(editor)
  editor:start()
  editor:command('set filetype=datalogo')
  editor:type('iP(X) :- First(X).\27')
  editor:sees('no relation is named `First`')

  editor:command('new | set filetype=datalogo')
  editor:type('iP(X) :- Second(X).\27')
  editor:sees('no relation is named `Second`')
  editor:command('wincmd p')
  editor:type('oQ(X) :- Third(X).\27')
  editor:sees('no relation is named `Third`')

  editor:command('write saved.dlo')
  editor:type('oR(X) :- Fourth(X).\27')
  editor:sees('no relation is named `Fourth`')
end

tests['the extension may be in capitals'] = function(editor)
  editor:write('P.DLO', 'P(X) :- Missing(X).')
  editor:start('P.DLO')
  editor:sees('no relation is named `Missing`')
end

return tests
