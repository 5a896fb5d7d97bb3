local tests = {}

tests['keys are aligned, and stay what they are'] = function(editor)
  editor:open('K("東京"). K("a\\nb"). K("1"). K(1). K(0.25). K(12345678901234567890).\nL(X, 7) :- K(X).\n')
  editor:command('DatalogoEvaluate')
  editor:sees([[
X                     key2
────────────────────  ────
0.25                     7
1                        7
12345678901234567890     7
"1"                      7
"a\nb"                   7
東京                     7
]])
end

tests['a long table is cut, and says so'] = function(editor)
  editor:open('N(I) :- I in 1..12000.\n')
  editor:command('DatalogoEvaluate')
  editor:sees('N  (bool, 12,000 rows)')
  editor:type('\23jG')
  editor:sees('10000\n… 2,000 more rows; :DatalogoEvaluate 12000 shows all')
  editor:command('DatalogoEvaluate 12000')
  editor:sees('  1\n')
  editor:type('G')
  editor:sees('11999\n12000\n')
end

tests['rows without a fixpoint are marked'] = function(editor)
  editor:open('pops nat.\nx :- 1 + 2 * x.\nexpect x = 1.\n')
  editor:command('DatalogoEvaluate')
  editor:sees('Diverged: there is no fixpoint')
  editor:sees('✗ line 3: expect x = 1.  (not checked)')
  editor:sees('not a fixpoint)\nvalue')
end

tests['a long evaluation ends with the split or the server'] = function(editor)
  editor:open('pops nat.\nPairs() :- A in 1..300000, B in 1..300000, A * B = A + B + 7.\n')
  editor:command('DatalogoEvaluate')
  editor:sees('p.dlo: Evaluating…')
  editor:type('\23jq')
  editor:stops_seeing('Evaluating')
  editor:command('DatalogoEvaluate')
  editor:sees('p.dlo: Evaluating…')
  editor:command('lua vim.lsp.stop_client(vim.lsp.get_clients(), true)')
  editor:sees('p.dlo: Not evaluated')
end

tests['why shows a route, and Enter goes to its rows'] = function(editor)
  editor:write('roads.csv', 'from,to,km\na,b,1\nb,c,3\n')
  editor:open('expect Dist(c) = 4.\npops trop.\nrel Road(from, to) from "roads.csv".\n'
    .. 'Dist(X) :- [X = a] + Dist(Z) * Road(Z, X).\n')
  editor:command('DatalogoWhy')
  editor:sees('Why Dist(c)?')
  editor:command('2DatalogoWhy Dist("z")')
  editor:sees('`Road(Z, X)` with X = z: no such tuple')
  editor:act('Why Dist(c)?')
  editor:sees('Dist(c) = 4, in 3 steps:')
  editor:type('\23j/Road(b, c)\r\r')
  editor:sees('from,to,km')
  editor:command('echo "at" expand("%:t") line(".")')
  editor:sees('at roads.csv 3')
end

return tests
