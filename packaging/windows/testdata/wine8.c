// For trials alone, as bcryptprimitives.dll, which every Go program loads first. It fills two gaps of Wine 8.
#include <windows.h>
#include <ntsecapi.h>

// Go takes its random numbers from here.
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }

// os.RemoveAll deletes by a newer form of NtSetInformationFile, and takes the older if that is "not supported". Wine 8
// says "not implemented", so no folder would ever be removed.
static LONG(WINAPI *set_information)(HANDLE, void *, void *, ULONG, int);

static LONG WINAPI set_information_or_decline(HANDLE file, void *status, void *data, ULONG size, int kind) {
	const LONG not_implemented = 0xC0000002, not_supported = 0xC00000BB;
	LONG result = set_information(file, status, data, size, kind);
	return result == not_implemented ? not_supported : result;
}

// An export is an offset from its library's start, so it leads to a jump that is placed a little above that.
static BOOL redirect_export(BYTE *library, void *from, void *to) {
	BYTE *jump = NULL;
	for (DWORD offset = 1 << 24; !jump && offset; offset += 1 << 24) {
		jump = VirtualAlloc(library + offset, 12, MEM_RESERVE | MEM_COMMIT, PAGE_EXECUTE_READWRITE);
	}
	if (!jump) {
		return FALSE;
	}
	memcpy(jump, "\x48\xB8........\xFF\xE0", 12); // mov rax, to; jmp rax
	memcpy(jump + 2, &to, 8);
	IMAGE_NT_HEADERS *headers = (void *)(library + ((IMAGE_DOS_HEADER *)library)->e_lfanew);
	IMAGE_EXPORT_DIRECTORY *exports =
		(void *)(library + headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_EXPORT].VirtualAddress);
	DWORD *offsets = (void *)(library + exports->AddressOfFunctions), protection;
	for (DWORD i = 0; i < exports->NumberOfFunctions; i++) {
		if (library + offsets[i] == from && VirtualProtect(&offsets[i], 4, PAGE_READWRITE, &protection)) {
			offsets[i] = jump - library;
			VirtualProtect(&offsets[i], 4, protection, &protection);
		}
	}
	return TRUE;
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved) {
	if (reason != DLL_PROCESS_ATTACH) {
		return TRUE;
	}
	HMODULE ntdll = GetModuleHandleA("ntdll.dll");
	set_information = (void *)GetProcAddress(ntdll, "NtSetInformationFile");
	return redirect_export((BYTE *)ntdll, set_information, set_information_or_decline);
}
