vim.cmd.runtime("ftplugin/xml.vim")

require("cpnls.buffer").warn_without_server()
