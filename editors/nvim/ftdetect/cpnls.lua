vim.filetype.add({ extension = { cpnet = "cpnet", pnml = "pnml" } })
