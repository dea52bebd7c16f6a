# Adds PHM Studio to this user's Start menu, and opens .phm files with it. With -Remove, takes both away again.
param([switch]$Remove)
$ErrorActionPreference = 'Stop'
$program = Join-Path $PSScriptRoot 'PHM Studio.exe'
$link = Join-Path ([Environment]::GetFolderPath('Programs')) 'PHM Studio.lnk'
$classes = 'HKCU:\Software\Classes'

if ($Remove) {
    Remove-Item -LiteralPath $link, "$classes\.phm", "$classes\PHMStudio.Project" -Recurse -ErrorAction SilentlyContinue
} else {
    $shortcut = (New-Object -ComObject WScript.Shell).CreateShortcut($link)
    $shortcut.TargetPath = $program
    $shortcut.Save()
    New-Item -Force -Path "$classes\.phm" -Value 'PHMStudio.Project' | Out-Null
    New-Item -Force -Path "$classes\PHMStudio.Project" -Value 'PHM Studio project' | Out-Null
    New-Item -Force -Path "$classes\PHMStudio.Project\DefaultIcon" -Value "`"$program`",0" | Out-Null
    New-Item -Force -Path "$classes\PHMStudio.Project\shell\open\command" -Value "`"$program`" `"%1`"" | Out-Null
}
Write-Output 'Done.'
