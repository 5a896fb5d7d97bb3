; ../../generate makes the highlights of Helix and Zed from these.
; Of the patterns that match a node, the last wins.

[(line_comment) (block_comment)] @comment
(doc_comment) @comment.documentation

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
"import" @keyword.import
["case" "else"] @keyword.conditional
["or" "and" "not" "in" "div" "mod"] @keyword.operator

(number) @number
(string) @string
(escape) @string.escape
(path) @string.special.path
(variable) @variable
(wildcard) @variable.builtin

(name) @string.special.symbol
(symbol) @constant.builtin
((name) @constant.builtin (#any-of? @constant.builtin "inf" "bot" "top" "zero" "one"))
((name) @boolean (#any-of? @boolean "true" "false"))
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

(column (identifier) @property)
(value_clause (identifier) @property)
(field (identifier) @property)
