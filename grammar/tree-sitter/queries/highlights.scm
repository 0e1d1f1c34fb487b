; Of two patterns that match a node, the later one wins.

[(identifier) (quoted_name)] @variable

((identifier) @constant.builtin
  (#any-of? @constant.builtin "dot" "empty"))

(net name: _ @module)
(constant name: _ @constant)
(enumeration [(identifier) (quoted_name)] @constant)
(member name: _ @constant)

(color_set name: _ @type)
(color_set value: [(identifier) (quoted_name)] @type)
(subset name: _ @type)
(partition [(identifier) (quoted_name)] @type)
(member set: _ @type)
(call function: _ @type)
(_ type: _ @type)

(place name: _ @property)
(arc place: _ @property)
(transition name: _ @function)
(_ label: _ @string)

(member name: (identifier) @function.builtin
  (#eq? @function.builtin "all"))

(call function: (identifier) @function.builtin
  (#any-of? @function.builtin "count" "contains"))

(number) @number
(boolean) @boolean
(comment) @comment
(doc_comment) @comment.documentation

[
  "net" "const" "color" "enum" "partition" "subset" "of" "var" "place" "transition" "as"
  "in" "out" "read" "inhibit"
] @keyword

"if" @keyword.conditional
["and" "or" "not"] @keyword.operator
(binary operator: "in" @keyword.operator)

["=" "==" "!=" "<" "<=" ">" ">=" "&&" "||" "!" "+" "-" "*" "/" "%" "'" ".."] @operator
["(" ")" "{" "}"] @punctuation.bracket
[";" ":" "," "."] @punctuation.delimiter
