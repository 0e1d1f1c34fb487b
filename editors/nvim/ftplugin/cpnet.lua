vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,:///,://"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.b.undo_ftplugin = "setlocal commentstring< comments< expandtab< shiftwidth<"
  .. " | call v:lua.vim.treesitter.stop()"

require("cpnls.parser").highlight(0)
require("cpnls.buffer").warn_without_server()
