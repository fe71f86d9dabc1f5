-- Runs scenario.lua of the working directory against `pincer lsp`, and quits with 0 if all that it expects comes true.
local patience = 300000 -- milliseconds

local exit_code ---@type integer?
local client = vim.lsp.start_client({
  name = 'pincer',
  cmd = { 'pincer', 'lsp' },
  root_dir = vim.fn.getcwd(),
  on_exit = function(code) exit_code = code end,
})

---@param file string
function Open(file)
  vim.cmd('hide edit ' .. file)
  vim.lsp.buf_attach_client(0, client)
end

--- Returns the line, from 0, of the first place that has a text, and the bytes before it.
---@param text string
---@return integer, integer
local function find(text)
  for i, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, true)) do
    local start = line:find(text, 1, true)
    if start then return i - 1, start - 1 end
  end
  error('the buffer has no ' .. text)
end

--- Changes the buffer without saving it.
---@param old string
---@param new string
function Replace(old, new)
  local line, column = find(old)
  vim.api.nvim_buf_set_text(0, line, column, line, column + #old, vim.split(new, '\n'))
end

--- Waits until a function returns what matches a pattern.
---@param pattern string
---@param get fun(): string
function Expect(pattern, get)
  local got
  if not vim.wait(patience, function() got = get(); return got:find(pattern) ~= nil end, 100) then
    error(('want %q, got %q'):format(pattern, got), 2)
  end
end

--- Returns a line for each diagnostic: its severity, the text that it underlines, and the start of its message.
---@return string
function Diagnostics()
  local all, lines = {}, vim.api.nvim_buf_get_lines(0, 0, -1, true)
  for _, d in ipairs(vim.diagnostic.get(0)) do
    local text = (lines[d.lnum + 1] or ''):sub(d.col + 1, d.end_col)
    table.insert(all, ('%s <%s> %s'):format(vim.diagnostic.severity[d.severity], text, d.message:match('[^\n]*')))
  end
  return table.concat(all, '\n')
end

---@param method string
---@param params table
---@return table?
local function ask(method, params)
  params.textDocument = vim.lsp.util.make_text_document_params()
  local answer = assert(vim.lsp.get_client_by_id(client).request_sync(method, params, patience, 0))
  assert(not answer.err, vim.inspect(answer.err))
  return answer.result
end

--- Returns the position of a text as the protocol counts it.
---@param text string
---@return table
local function position(text)
  local line, column = find(text)
  vim.api.nvim_win_set_cursor(0, { line + 1, column })
  return vim.lsp.util.make_position_params(0, 'utf-16').position
end

---@param text string
---@return fun(): string
function Hover(text)
  return function()
    local hover = ask('textDocument/hover', { position = position(text) })
    return hover and hover.contents.value or ''
  end
end

---@param text string
---@return fun(): string
function Hints(text)
  return function()
    local at, labels = position(text), {}
    for _, hint in ipairs(ask('textDocument/inlayHint', { range = { start = at, ['end'] = at } }) or {}) do
      table.insert(labels, hint.label)
    end
    return table.concat(labels, '\n')
  end
end

--- Applies the action on the line of a text whose title matches a pattern.
---@param text string
---@param pattern string
function Act(text, pattern)
  local at = position(text)
  local actions = ask('textDocument/codeAction', { range = { start = at, ['end'] = at }, context = { diagnostics = {} } })
  for _, action in ipairs(actions or {}) do
    if action.title:find(pattern) then return vim.lsp.util.apply_workspace_edit(action.edit, 'utf-16') end
  end
  error(('want %q, got %s'):format(pattern, vim.inspect(actions)), 2)
end

---@return string
function Text() return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\n') end

dofile('scenario.lua')
vim.lsp.get_client_by_id(client).stop()
Expect('^0$', function() return tostring(exit_code) end)
vim.cmd('qall!')
