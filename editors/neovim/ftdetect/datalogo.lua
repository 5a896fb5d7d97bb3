vim.filetype.add({ extension = { dlo = 'datalogo' } })
