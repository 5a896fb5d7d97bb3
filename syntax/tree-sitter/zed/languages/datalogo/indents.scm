[
  (relation_declaration)
  (function_definition)
  (fact)
  (rule)
  (expectation)
  (field)
  (arm)
  (else_arm)
] @indent

(_ "(" ")" @end) @indent
(_ "[" "]" @end) @indent
(_ "{" "}" @end) @indent
