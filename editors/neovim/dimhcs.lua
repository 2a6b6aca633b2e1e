-- Copy this file to ~/.config/nvim/plugin/.
vim.filetype.add({ extension = { dim = "dimhcs" } })

vim.api.nvim_create_autocmd("FileType", {
  pattern = "dimhcs",
  callback = function()
    vim.bo.commentstring = "// %s"
    vim.bo.shiftwidth = 4
    vim.bo.expandtab = true
    vim.lsp.start({ name = "dimhcs", cmd = { "dimhcs", "lsp" } })
  end,
})
