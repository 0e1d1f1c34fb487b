vim.cmd.runtime("ftplugin/pnml.lua")
