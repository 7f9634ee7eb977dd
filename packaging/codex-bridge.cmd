@echo off
rem Starts launcher.js, with a node.exe from PATH and never one from the working folder.
setlocal DisableDelayedExpansion
for %%N in (node.exe) do set "CODEX_BRIDGE_NODE=%%~$PATH:N"
if not defined CODEX_BRIDGE_NODE (
    echo codex-bridge: Node.js is not on PATH. Install it with: winget install OpenJS.NodeJS.LTS 1>&2
    exit /b 2
)
"%CODEX_BRIDGE_NODE%" "%~dp0..\lib\launcher.js" %*
exit /b %ERRORLEVEL%
