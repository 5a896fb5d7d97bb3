; Generated from queries/neovim/highlights.scm.
; Of the patterns that match a node, the last wins.

[(line_comment) (block_comment)] @comment
(doc_comment) @comment.line.documentation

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
"fn" @keyword.function
"import" @keyword.control.import
["case" "else"] @keyword.control.conditional
["or" "and" "not" "in" "div" "mod"] @keyword.operator

(number) @constant.numeric
(string) @string
(escape) @constant.character.escape
(path) @string.special.path
(variable) @variable
(wildcard) @variable.builtin

(name) @string.special.symbol
(symbol) @constant.builtin
((name) @constant.builtin (#any-of? @constant.builtin "inf" "bot" "top" "zero" "one"))
((name) @constant.builtin.boolean (#any-of? @constant.builtin.boolean "true" "false"))
(semantics (identifier) @constant.builtin)
(numbers (identifier) @constant.builtin)

(atom (identifier) @function)
(relation_declaration (identifier) @function)
(fact head: (name) @function)
(rule head: (name) @function)
(query head: (name) @function)

(space (identifier) @type)
(space_definition (identifier) @type)
(column_type) @type.builtin

(column (identifier) @variable.other.member)
(value_clause (identifier) @variable.other.member)
(field (identifier) @variable.other.member)
