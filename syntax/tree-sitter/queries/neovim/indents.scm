; For nvim-treesitter. Neovim by itself does not read this file.

[
  (relation_declaration)
  (function_definition)
  (fact)
  (rule)
  (expectation)
  (fields)
  (field)
  (columns)
  (arguments)
  (parenthesized)
  (indicator)
  (collection)
  (guarded)
  (scope)
  (case)
  (arm)
  (else_arm)
] @indent.begin

[")" "]" "}"] @indent.branch @indent.end
["." ";"] @indent.end
(block_comment) @indent.auto

; A statement that is still being typed.
((ERROR [":-" "=" "expect" "rel"]) @indent.begin (#set! indent.immediate 1))
