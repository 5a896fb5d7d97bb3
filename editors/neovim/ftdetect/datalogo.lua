vim.filetype.add({ extension = { dlo = 'datalogo' }, pattern = { ['.*%.[dD][lL][oO]'] = 'datalogo' } })
