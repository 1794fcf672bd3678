; Installs Alcance for one user, with no administrator. build.sh defines RELEASE, FOLDER (the files), WORK and OUTPUT.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name Alcance
OutFile "${OUTPUT}"
BrandingText "Alcance ${RELEASE}"

!define UNINSTALL_KEY Software\Microsoft\Windows\CurrentVersion\Uninstall\Alcance
!define PROJECT_TYPE Alcance.Project
InstallDir $LOCALAPPDATA\Programs\Alcance
InstallDirRegKey HKCU ${UNINSTALL_KEY} InstallLocation

!include MUI2.nsh
!include FileFunc.nsh
!define MUI_ICON "${WORK}/alcance.ico"
!define MUI_UNICON "${WORK}/alcance.ico"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${NSISDIR}/Contrib/Graphics/Wizard/nsis3-grey.bmp"
!define MUI_FINISHPAGE_RUN $INSTDIR\alcance.exe
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE PortugueseBR

LangString project ${LANG_ENGLISH} "Alcance project"
LangString project ${LANG_PORTUGUESEBR} "Projeto do Alcance"
LangString purpose ${LANG_ENGLISH} "Plan low-power radio networks on a map"
LangString purpose ${LANG_PORTUGUESEBR} "Planeje redes de rádio de baixa potência em um mapa"
LangString running ${LANG_ENGLISH} "Alcance is open. Save your work, close it, and try again."
LangString running ${LANG_PORTUGUESEBR} "O Alcance está aberto. Salve seu trabalho, feche-o e tente de novo."

VIProductVersion ${RELEASE}.0
VIAddVersionKey /LANG=0 ProductName Alcance
VIAddVersionKey /LANG=0 FileDescription "Alcance setup"
VIAddVersionKey /LANG=0 FileVersion ${RELEASE}
VIAddVersionKey /LANG=0 LegalCopyright "© The Alcance authors, under the MIT licence"

; A program that is running cannot be opened for writing.
!macro AwaitClosed program
	${DoWhile} ${FileExists} $INSTDIR\${program}
		ClearErrors
		FileOpen $0 $INSTDIR\${program} a
		${IfNot} ${Errors}
			FileClose $0
			${Break}
		${EndIf}
		MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $(running) /SD IDCANCEL IDRETRY +2
		Abort
	${Loop}
!macroend

Section
	!insertmacro AwaitClosed alcance.exe
	!insertmacro AwaitClosed alcance-cli.exe
	; The version before removes its own files, so that none of them is left over.
	ReadRegStr $0 HKCU ${UNINSTALL_KEY} InstallLocation
	${If} $0 == $INSTDIR
	${AndIf} ${FileExists} $INSTDIR\uninstall.exe
		ExecWait '"$INSTDIR\uninstall.exe" /S _?=$INSTDIR'
	${EndIf}
	SetOutPath $INSTDIR
	File /r "${FOLDER}/*"
	WriteUninstaller $INSTDIR\uninstall.exe

	SetOutPath $DOCUMENTS ; where the shortcut starts
	CreateShortcut $SMPROGRAMS\Alcance.lnk $INSTDIR\alcance.exe "" "" 0 SW_SHOWNORMAL "" $(purpose)
	WriteRegStr HKCU Software\Classes\.alcance "" ${PROJECT_TYPE}
	WriteRegStr HKCU Software\Classes\${PROJECT_TYPE} "" $(project)
	WriteRegStr HKCU Software\Classes\${PROJECT_TYPE}\DefaultIcon "" $INSTDIR\alcance.exe,0
	WriteRegStr HKCU Software\Classes\${PROJECT_TYPE}\shell\open\command "" '"$INSTDIR\alcance.exe" "%1"'
	${RefreshShellIcons}

	WriteRegStr HKCU ${UNINSTALL_KEY} DisplayName Alcance
	WriteRegStr HKCU ${UNINSTALL_KEY} DisplayVersion ${RELEASE}
	WriteRegStr HKCU ${UNINSTALL_KEY} DisplayIcon $INSTDIR\alcance.exe,0
	WriteRegStr HKCU ${UNINSTALL_KEY} Publisher "The Alcance project"
	WriteRegStr HKCU ${UNINSTALL_KEY} InstallLocation $INSTDIR
	WriteRegStr HKCU ${UNINSTALL_KEY} UninstallString '"$INSTDIR\uninstall.exe"'
	WriteRegStr HKCU ${UNINSTALL_KEY} QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
	WriteRegDWORD HKCU ${UNINSTALL_KEY} NoModify 1
	WriteRegDWORD HKCU ${UNINSTALL_KEY} NoRepair 1
	SectionGetSize 0 $0
	WriteRegDWORD HKCU ${UNINSTALL_KEY} EstimatedSize $0
SectionEnd

; It removes what was installed and nothing else: projects, settings and cached maps stay, even in its folder.
Section Uninstall
	!insertmacro AwaitClosed alcance.exe
	!insertmacro AwaitClosed alcance-cli.exe
	!include "${WORK}/removal.nsh"
	Delete $INSTDIR\uninstall.exe
	RMDir $INSTDIR
	Delete $SMPROGRAMS\Alcance.lnk
	ReadRegStr $0 HKCU Software\Classes\.alcance ""
	${If} $0 == ${PROJECT_TYPE}
		DeleteRegKey HKCU Software\Classes\.alcance
	${EndIf}
	DeleteRegKey HKCU Software\Classes\${PROJECT_TYPE}
	DeleteRegKey HKCU ${UNINSTALL_KEY}
	${RefreshShellIcons}
SectionEnd
