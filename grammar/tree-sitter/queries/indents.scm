; With the capture names of nvim-treesitter.

[
  (body) (enumeration) (partition) (record) (parameters)
  (members) (list) (tuple) (parenthesized) (call)
] @indent.begin

["}" ")" "]"] @indent.branch @indent.end

(comment) @indent.auto
