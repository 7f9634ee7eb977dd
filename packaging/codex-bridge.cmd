@echo off
rem Starts codex-bridge on Windows.
setlocal DisableDelayedExpansion
set "CODEX_BRIDGE_JAVA=java.exe"
if defined JAVA_HOME set "CODEX_BRIDGE_JAVA=%JAVA_HOME%\bin\java.exe"
if defined JAVA_HOME (
    if not exist "%CODEX_BRIDGE_JAVA%" goto nojava
) else (
    where /q java.exe || goto nojava
)
"%CODEX_BRIDGE_JAVA%" "@%~dp0..\lib\jvm.options" %CODEX_BRIDGE_JAVA_OPTS% -jar "%~dp0..\lib\codex-bridge.jar" %*
exit /b %ERRORLEVEL%

:nojava
echo codex-bridge: Java was not found. Install Java 17 or later and put it on PATH, or set JAVA_HOME. 1>&2
exit /b 2
