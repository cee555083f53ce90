@echo off
rem Puts Hailscope in this user's Start menu. The folder stays where it is. Run this again after moving it.
setlocal
set "PROGRAM=%~dp0hailscope-window.exe"
powershell -NoProfile -Command "$ErrorActionPreference = 'Stop'; $link = (New-Object -ComObject WScript.Shell).CreateShortcut([Environment]::GetFolderPath('Programs') + '\Hailscope.lnk'); $link.TargetPath = $env:PROGRAM; $link.WorkingDirectory = $env:USERPROFILE; $link.Save()" && echo Hailscope is in the Start menu.
pause
