; With the capture names of nvim-treesitter.

[(body) (enumeration) (partition) (members) (tuple) (parenthesized) (call)] @indent.begin

["}" ")"] @indent.branch @indent.end

(comment) @indent.auto
