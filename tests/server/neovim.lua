-- Edits the open notes as an author would, and prints as JSON what Neovim showed.

local function wait_for(what, is_there)
  assert(vim.wait(300000, is_there, 10), "waited in vain for " .. what)
end

local function marks()
  return vim.tbl_map(function(mark)
    local start = vim.api.nvim_buf_get_text(0, mark.lnum, mark.col, mark.lnum, mark.col + 6, {})[1]
    return { mark.lnum + 1, vim.diagnostic.severity[mark.severity], start }
  end, vim.diagnostic.get(0))
end

local function wait_for_marks(count)
  wait_for(count .. " marks", function() return #marks() == count end)
end

local function fix(line, title)
  local before = vim.b.changedtick
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return vim.startswith(action.title, title) end })
  wait_for(title, function() return vim.b.changedtick ~= before end)
end

local seen = {}
wait_for_marks(2)
seen.opened = marks()

vim.api.nvim_win_set_cursor(0, { 2, 15 })
vim.lsp.buf.hover()
wait_for("the hover", function() return #vim.api.nvim_list_wins() == 2 end)
seen.hover = table.concat(vim.api.nvim_buf_get_lines(vim.fn.winbufnr(vim.api.nvim_list_wins()[2]), 0, -1, true), "\n")

fix(4, "Repair")
wait_for_marks(1)
fix(6, "Assume UDD")
wait_for_marks(0)

vim.api.nvim_buf_set_lines(0, -1, -1, true, { "", "Also $q_x = 1 + p_x$." })
wait_for_marks(1)
fix(vim.fn.line("$"), "Ignore")
wait_for_marks(0)

vim.cmd("silent write")
io.stdout:write(vim.json.encode(seen))
