-- A session in Neovim with tenet as its language server. editor_test.go runs it in an empty folder.

local log = {}
vim.lsp.handlers["window/logMessage"] = function(_, params)
  table.insert(log, params.message)
end

local function await(what, holds)
  if not vim.wait(120000, holds, 20) then
    error(what .. " never came:\n" .. vim.inspect({ diagnostics = vim.diagnostic.get(), log = log }))
  end
end

-- Returns the diagnostic of a buffer, by default the current one, that has a text.
local function find(text, buffer)
  for _, diagnostic in ipairs(vim.diagnostic.get(buffer or 0)) do
    if diagnostic.message:find(text, 1, true) then
      return diagnostic
    end
  end
end

local function shown(text, line, severity, buffer)
  await(text, function() return find(text, buffer) ~= nil end)
  local diagnostic = find(text, buffer)
  local fits = diagnostic.lnum + 1 == line and diagnostic.severity == vim.diagnostic.severity[severity]
  assert(fits, vim.inspect(diagnostic))
  return diagnostic
end

local function logged(text)
  await(text, function() return table.concat(log, "\n"):find(text, 1, true) ~= nil end)
end

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("hide edit " .. vim.fn.fnameescape(name))
  return vim.api.nvim_get_current_buf()
end

local function replace(line, text)
  vim.api.nvim_buf_set_lines(0, line - 1, line, true, { text })
end

local function race_and_its_fix()
  open("a race é.cpp", {
    "#include <atomic>",
    "#include <thread>",
    "int hits;",
    "void visit() { hits = 1; }",
    "int main() {",
    "  std::thread t(visit);",
    "  int seen = hits;",
    "  t.join();",
    "}",
  })
  await("the race", function() return find("data race on hits") ~= nil end)
  assert(#vim.diagnostic.get(0) == 2, "both sides of the race are marked")
  local related = vim.inspect(find("data race on hits").user_data)
  assert(related:find("step 1, thread 0") and related:find("thread 1 writes hits"), related)

  replace(3, "std::atomic<int> hits;")
  vim.cmd("write")
  shown("verified", 1, "INFO")
  assert(not find("race"), "the race is gone")

  replace(7, "  int seen = 1;")
  await("the end of the old verdict", function() return #vim.diagnostic.get(0) == 0 end)
end

local function column_of_an_error()
  local line = 'int main() { const char *s = "😀é"; return totl; }'
  open("typo.c", { line })
  local diagnostic = shown("'totl' is not declared", 1, "ERROR")
  assert(line:sub(diagnostic.col + 1, diagnostic.end_col) == "totl", vim.inspect(diagnostic))
end

local function proof()
  open("count.imp", {
    "int n, i;",
    "pre: 0 <= n",
    "post: i == n + 1",
    "i = 0;",
    "while (i < n) invariant: i <= n { i = i + 1; }",
  })
  shown("postcondition", 3, "ERROR")
  shown("proved: invariant-step", 5, "HINT")
end

local function invariant()
  open("twins.c", {
    "// tenet: check --engine horn --property assert",
    "int main(void) {",
    "  unsigned x = 0, y = 0;",
    "  while (unknown()) { x++; y++; }",
    "  assert(x == y);",
    "}",
  })
  shown("loop invariant", 4, "HINT")
end

local function header()
  vim.fn.writefile({ "int half(int n) { return n / 0; }" }, "half.h")
  local program = open("uses.c", { '#include "half.h"', "int main(void) {", "  int n = 4;", "  return half(n);", "}" })
  await("the fault in the header", function() return find("half.h:1: div-zero") ~= nil end)
  vim.cmd("hide edit half.h")
  replace(1, "int half(int n) { return n / 2; }")
  vim.cmd("write")
  shown("verified", 1, "INFO", program)
end

local function edit_cancels()
  open("endless.cink", { "// tenet: check --engine explicit", "int n;", "int main() { while (true) n++; }" })
  logged("endless.cink: started")
  replace(3, "int main() { n++; }")
  logged("endless.cink: cancelled")
  assert(#vim.diagnostic.get(0) == 0, "a cancelled job shows nothing")
  vim.cmd("write")
  shown("verified", 1, "INFO")
end

local passed, failure = pcall(function()
  race_and_its_fix()
  column_of_an_error()
  proof()
  invariant()
  header()
  edit_cancels()
end)
io.stdout:write(passed and "the session went well\n" or failure .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
