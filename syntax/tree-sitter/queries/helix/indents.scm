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
] @indent

; The wildcard leaves out an ERROR, whose brackets have added no level.
(_ [")" "]" "}"] @outdent)
; The end of brackets that are still empty, as in `sum Y {}`.
((ERROR [")" "]" "}"] @outdent) @_error (#match? @_error "^[\\])}]"))

; A statement that is still being typed.
(ERROR [":-" "=" "expect" "rel" "{"]) @indent @extend
(ERROR "." @extend.prevent-once)
((_ "." @_stop) @extend (#eq? @_stop ""))
