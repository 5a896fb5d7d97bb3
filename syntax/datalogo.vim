" Vim highlighting for datalog°. No word is reserved, so each is matched only where grammar.md makes it a keyword.
" Of the items that match at one place, the last wins.

if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax case match
syntax iskeyword @,48-57,_,192-214,216-246,248-255
syntax spell notoplevel
syntax sync minlines=200

syntax match datalogoOperator /[-+*/=<>!|]\|\\+\|[⊕⊗∧∨¬→≠≤≥∈]/
syntax match datalogoDelimiter /[.,;:]/
syntax match datalogoOperator /\.\./
syntax match datalogoNeck /:-\d\@!\|?-/
syntax match datalogoNumber /\<\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\=/
syntax match datalogoValue /\<\%(inf\|true\|false\|bot\|top\|zero\|one\)\>\|[∞⊥⊤]/
syntax match datalogoVariable /\<[[:upper:]_]\k*/
syntax match datalogoRelation /\<\d\@!\k\+\ze\s*(/

syntax match datalogoKeyword /\<\%(or\|and\|in\|mod\|div\)\>\ze\%(\s\+[^[:space:],.)=]\|\s*$\)/
syntax match datalogoKeyword /\<not\>\ze\%(\s*[^[:space:],.)=]\|\s*$\)/
syntax match datalogoKeyword /\<\%(sum\|exists\|forall\|count\|min\|max\|avg\|argmin\|argmax\|collect\)\ze\_s\+[[:upper:]_]\|[⨁∑∃∀]/
syntax match datalogoKeyword /\<case\ze\_s*{\|\<else\>\ze\s*[^[:space:],.)=]/

syntax match datalogoStatement /\%(^\s*\|\.\s*\)\@40<=\%(expect\|import\|semantics\)\>\%((\|\s*\%([.=,)]\|:-\)\)\@!/
syntax match datalogoStatement /\%(^\s*\|\.\s*\)\@40<=\%(numbers\|fn\)\ze\s\+\%(\%(or\|and\|in\|mod\|div\)\>\)\@!\K/
syntax match datalogoStatement /\%(^\s*\|\.\s*\)\@40<=space\ze\s\+\%(\%(or\|and\|in\|mod\|div\)\>\)\@!\K/
      \ nextgroup=datalogoSpace skipwhite
syntax region datalogoPops matchgroup=datalogoStatement start=/\%(^\s*\|\.\s*\)\@40<=pops\ze\s\+\k/
      \ matchgroup=datalogoDelimiter end=/\.\d\@!\|$/ contains=@datalogoInDeclaration,datalogoSpace
syntax region datalogoRel matchgroup=datalogoStatement start=/\%(^\s*\|\.\s*\)\@40<=rel\ze\s\+\k/
      \ matchgroup=datalogoDelimiter end=/\.\d\@!\|\n\ze\S/
      \ contains=@datalogoInDeclaration,datalogoDeclared,datalogoSpace,datalogoClause
syntax cluster datalogoInDeclaration
      \ contains=datalogoString,datalogoNumber,datalogoComment,datalogoDocComment
syntax match datalogoSpace /\<\d\@!\k\+/ contained
syntax match datalogoClause /\<\%(from\|within\|with\|without\|header\|acyclic\)\>/ contained
syntax match datalogoClause /\<\%(separator\|comment\|skip\|columns\|missing\|encoding\|decimal\|table\)\>/ contained
syntax match datalogoClause /\<value\>/ contained nextgroup=datalogoColumn skipwhite
syntax match datalogoDeclared /\%(\<rel\s\+\)\@40<=\k\+/ contained nextgroup=datalogoColumns skipwhite
syntax region datalogoColumns start=/(/ end=/)\|\ze\./ contained
      \ contains=@datalogoInDeclaration,datalogoColumn,datalogoColumnType
syntax match datalogoColumn /\k\+/ contained
syntax match datalogoColumnType /:\s*\%(text\|number\)\>/hs=s+1 contained

syntax region datalogoString start=/"/ skip=/\\./ end=/"\|$/ contains=datalogoEscape
syntax match datalogoEscape /\\\%(["\\ntr]\|u{\x\+}\)/ contained

syntax match datalogoComment /\%(\/\/\|%\).*/ contains=@datalogoInComment
syntax match datalogoDocComment /\/\/\/\/\@!.*/ contains=@datalogoInComment
syntax region datalogoComment start=/\/\*/ end=/\*\// contains=@datalogoInComment
syntax cluster datalogoInComment contains=datalogoTodo,datalogoAllow,@Spell
syntax keyword datalogoTodo TODO FIXME contained
syntax match datalogoAllow /\<allow([-a-z, ]*)/ contained

highlight default link datalogoAllow PreProc
highlight default link datalogoClause Keyword
highlight default link datalogoColumn Identifier
highlight default link datalogoColumnType Type
highlight default link datalogoComment Comment
highlight default link datalogoDeclared Function
highlight default link datalogoDelimiter Delimiter
highlight default link datalogoDocComment SpecialComment
highlight default link datalogoEscape SpecialChar
highlight default link datalogoKeyword Keyword
highlight default link datalogoNeck Statement
highlight default link datalogoNumber Number
highlight default link datalogoOperator Operator
highlight default link datalogoRelation Function
highlight default link datalogoSpace Type
highlight default link datalogoStatement Statement
highlight default link datalogoString String
highlight default link datalogoTodo Todo
highlight default link datalogoValue Constant
highlight default link datalogoVariable Identifier

let b:current_syntax = 'datalogo'
