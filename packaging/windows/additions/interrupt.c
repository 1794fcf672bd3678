// Linked into cbc.exe. Windows cannot send Ctrl-C to a program that has no console, and CBC needs one to stop with its
// best solution. Started with ALCANCE_STOP_AT_END_OF_INPUT set, it gives itself that signal when its input closes.
#include <signal.h>
#include <stdlib.h>
#include <windows.h>

static DWORD WINAPI await_end_of_input(void *unused) {
	char byte;
	DWORD count;
	while (ReadFile(GetStdHandle(STD_INPUT_HANDLE), &byte, 1, &count, NULL) && count > 0) {
	}
	raise(SIGINT);
	return 0;
}

__attribute__((constructor)) static void watch_input(void) {
	if (getenv("ALCANCE_STOP_AT_END_OF_INPUT")) {
		CreateThread(NULL, 0, await_end_of_input, NULL, 0, NULL);
	}
}
