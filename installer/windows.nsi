; A per-user installer that needs no admin rights. /S is silent, and /D=FOLDER, given last, picks the place.
; installer/windows.py defines VERSION, ICON, SETUP, INSTALL_LIST and REMOVE_LIST.

; NSIS for Windows ships 32-bit stubs only. Debian's has 64-bit ones, which Wine needs.
!if /FileExists "${NSISDIR}\Stubs\lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wattshed"
!define CLASSES "Software\Classes"
Name "Wattshed"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\Wattshed"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Wattshed.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows will not open a running program for writing.
!macro RequireClosed
  retry:
  IfFileExists "$INSTDIR\Wattshed.exe" 0 closed
  ClearErrors
  FileOpen $0 "$INSTDIR\Wattshed.exe" a
  FileClose $0
  IfErrors 0 closed
  MessageBox MB_RETRYCANCEL "Wattshed is open. Save your work and close it, then try again." /SD IDCANCEL IDRETRY retry
  SetErrorLevel 2
  Abort
  closed:
!macroend

Section
  !insertmacro RequireClosed
  ; An upgrade first lets the old version remove its own files.
  IfFileExists "$INSTDIR\Uninstall Wattshed.exe" 0 +2
    ExecWait '"$INSTDIR\Uninstall Wattshed.exe" /S _?=$INSTDIR'
  !include "${INSTALL_LIST}"
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\Uninstall Wattshed.exe"
  CreateShortcut "$SMPROGRAMS\Wattshed.lnk" "$INSTDIR\Wattshed.exe"

  WriteRegStr HKCU "${CLASSES}\.wattshed" "" "Wattshed.Project"
  WriteRegStr HKCU "${CLASSES}\Wattshed.Project" "" "Wattshed project"
  WriteRegStr HKCU "${CLASSES}\Wattshed.Project\DefaultIcon" "" "$INSTDIR\Wattshed.exe,0"
  WriteRegStr HKCU "${CLASSES}\Wattshed.Project\shell\open\command" "" '"$INSTDIR\Wattshed.exe" "%1"'
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Wattshed"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\Wattshed.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall Wattshed.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall Wattshed.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RequireClosed
  !include "${REMOVE_LIST}"
  Delete "$INSTDIR\Uninstall Wattshed.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Wattshed.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.wattshed" ""
  StrCmp $0 "Wattshed.Project" 0 +2
    DeleteRegKey HKCU "${CLASSES}\.wattshed"
  DeleteRegKey HKCU "${CLASSES}\Wattshed.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
