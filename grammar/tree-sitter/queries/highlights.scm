; Of two patterns that match a node, the later one wins.

[(identifier) (quoted_name)] @variable

((identifier) @constant.builtin
  (#any-of? @constant.builtin "dot" "empty" "deadlock" "_"))

(net name: _ @module)
(constant name: _ @constant)
(enumeration [(identifier) (quoted_name)] @constant)

(color_set name: _ @type)
(color_set value: [(identifier) (quoted_name)] @type)
(subset name: _ @type)
(partition [(identifier) (quoted_name)] @type)
(product [(identifier) (quoted_name)] @type)
(_ type: [(identifier) (quoted_name)] @type)
(range (product [(identifier) (quoted_name)] @variable))
(int_type (product [(identifier) (quoted_name)] @variable))

(function name: _ @function)
(call function: _ @function.call)
(parameters (typed name: _ @variable.parameter))
(record (typed name: _ @variable.member))
(field_value name: _ @variable.member)
(member name: _ @variable.member)

; Only the server knows a color set from a function or a variable. A capital is a good guess.
(call function: _ @type
  (#match? @type "^\"?[A-Z]"))

(member of: [(identifier) (quoted_name)] @type name: _ @constant
  (#match? @type "^\"?[A-Z]"))

(member of: [(identifier) (quoted_name)] @type name: (identifier) @function.builtin
  (#eq? @function.builtin "all"))

(call function: (identifier) @function.builtin
  (#any-of? @function.builtin
    "count" "contains" "min" "max" "abs" "mod" "int" "len" "head" "tail" "all" "any" "enabled"))

(place name: _ @property)
(arc place: _ @property)
(transition name: _ @function)
(property name: _ @label)
(_ label: _ @string)

(number) @number
(boolean) @boolean
(comment) @comment
(doc_comment) @comment.documentation

[
  "net" "const" "color" "enum" "partition" "record" "subset" "of" "var" "fun" "place" "transition"
  "as" "property" "in" "out" "read" "inhibit" "unless" "reset" "priority"
] @keyword

["int" "list"] @type.builtin
["if" "then" "else"] @keyword.conditional
"for" @keyword.repeat
["and" "or" "not" "implies" "always" "reachable" "eventually"] @keyword.operator
(binary operator: "in" @keyword.operator)

[
  "=" "==" "!=" "<" "<=" ">" ">=" "&&" "||" "!" "+" "-" "*" "/" "%" "'" ".." "::" "++"
] @operator

["(" ")" "{" "}" "[" "]"] @punctuation.bracket
[";" ":" "," "."] @punctuation.delimiter
