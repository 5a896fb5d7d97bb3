; Generated from queries/neovim/highlights.scm.
; Of the patterns that match a node, the last wins.

[(line_comment) (block_comment)] @comment
(doc_comment) @comment.doc

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ";" ":"] @punctuation.delimiter

[
  "+" "-" "*" "/" "⊕" "⊗"
  "=" "!=" "<" "<=" ">" ">=" "≠" "≤" "≥" "∈" ".."
  "!" "\\+" "¬" "∧" "∨" "->" "→" "|"
] @operator

[
  ":-" "?-" "pops" "space" "rel" "expect" "semantics" "numbers"
  "from" "value" "with" "without" "header" "within" (acyclic_clause)
  "separator" "comment" "encoding" "decimal" "table" "skip" "columns" "missing"
  "sum" "exists" "forall" "⨁" "∑" "∃" "∀"
  "count" "min" "max" "avg" "argmin" "argmax" "collect"
] @keyword
"fn" @keyword
"import" @keyword
["case" "else"] @keyword
["or" "and" "not" "in" "div" "mod"] @keyword

(number) @number
(string) @string
(escape) @string.escape
(path) @string
(variable) @variable
(wildcard) @variable.special

(name) @string.special.symbol
(symbol) @constant
((name) @constant (#any-of? @constant "inf" "bot" "top" "zero" "one"))
((name) @boolean (#any-of? @boolean "true" "false"))
(semantics (identifier) @constant)
(numbers (identifier) @constant)

(atom (identifier) @function)
(relation_declaration (identifier) @function)
(fact head: (name) @function)
(rule head: (name) @function)
(query head: (name) @function)

(space (identifier) @type)
(space_definition (identifier) @type)
(column_type) @type

(column (identifier) @property)
(value_clause (identifier) @property)
(field (identifier) @property)
