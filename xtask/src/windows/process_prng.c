// Wine 8 has no bcryptprimitives.dll, from which Rust's library takes random numbers.
// This stands in for it inside the tests' own Wine folder, and is never shipped.

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return RtlGenRandom(data, (ULONG)size);
}
