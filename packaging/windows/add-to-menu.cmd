@echo off
rem Adds PHM Studio to your Start menu, and opens .phm files with it. With --remove, takes both away again.
"%~dp0phmstudio.exe" --add-to-menu %*
if errorlevel 1 (pause & exit /b 1)
