/* A stand-in for NVIDIA's driver, with one GPU whose memory is the host's. It runs no kernel, but it refuses what the real one would:
   a call outside a context, an entry point that the PTX lacks, and a buffer that it did not allocate.
   INIT_ERROR makes cuInit fail with that code, and REFUSE_PTX makes the compiler fail. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { INVALID_VALUE = 1, INVALID_CONTEXT = 201, INVALID_PTX = 218, NOT_FOUND = 500, MOST_BUFFERS = 64 };
enum { WARP_SIZE = 10, CAPABILITY_MAJOR = 75, CAPABILITY_MINOR = 76 };

typedef struct { double *start; long length; } View;

static __thread void *current;
static View buffers[MOST_BUFFERS];
static int buffer_count;

#ifndef INIT_ERROR
#define INIT_ERROR 0
#endif

int cuInit(int flags) { return INIT_ERROR; }
int cuDriverGetVersion(int *version) { *version = 13000; return 0; }
int cuDeviceGetCount(int *count) { *count = 1; return 0; }
int cuDeviceGet(int *device, int ordinal) { *device = ordinal; return 0; }
int cuDeviceGetName(char *name, int room, int device) { snprintf(name, room, "Mock GPU"); return 0; }
int cuDeviceTotalMem_v2(size_t *bytes, int device) { *bytes = 8000000000; return 0; }
int cuMemGetInfo_v2(size_t *free, size_t *total) { *free = *total = 8000000000; return current ? 0 : INVALID_CONTEXT; }
int cuCtxCreate_v2(void **context, int flags, int device) { current = *context = buffers; return 0; }
int cuCtxSetCurrent(void *context) { current = context; return 0; }
int cuCtxDestroy_v2(void *context) { return 0; }
int cuCtxGetSharedMemConfig(int *config) { *config = 0; return 0; }
int cuCtxGetCacheConfig(int *config) { *config = 0; return 0; }
int cuCtxSynchronize(void) { return 0; }
int cuStreamSynchronize(void *stream) { return current ? 0 : INVALID_CONTEXT; }
int cuMemHostRegister_v2(void *start, size_t bytes, int flags) { return current ? 0 : INVALID_CONTEXT; }
int cuMemHostGetDevicePointer_v2(void **device, void *host, int flags) { *device = host; return 0; }
int cuMemHostUnregister(void *start) { return 0; }
int cuMemFree_v2(void *start) { free(start); return 0; }
int cuMemsetD8Async(void *start, unsigned char value, size_t bytes, void *stream) { memset(start, value, bytes); return 0; }
int cuMemcpyAsync(void *to, void *from, size_t bytes, void *stream) { memcpy(to, from, bytes); return current ? 0 : INVALID_CONTEXT; }

int cuGetErrorString(int error, const char **text)
{
    *text = error == 803 ? "the kernel module is of another version" : error == INVALID_PTX ? "the PTX was refused" : "a wrong call";
    return 0;
}

/* An architecture that is newer than any that ILGPU knows. */
int cuDeviceGetAttribute(int *value, int attribute, int device)
{
    *value = attribute == CAPABILITY_MAJOR ? 14 : attribute == CAPABILITY_MINOR ? 0 : attribute == WARP_SIZE ? 32 : 1024;
    return 0;
}

int cuMemAlloc_v2(double **start, size_t bytes)
{
    *start = malloc(bytes);
    buffers[buffer_count++ % MOST_BUFFERS] = (View){ *start, bytes / sizeof(double) };
    return current ? 0 : INVALID_CONTEXT;
}

int cuModuleLoadDataEx(char **module, const char *ptx, int count, int *options, char **values)
{
#ifdef REFUSE_PTX
    strcpy(values[0], "line 7; error: too many registers\nfatal: assembly aborted\n");
    return INVALID_PTX;
#endif
    *module = strdup(ptx);
    return !current ? INVALID_CONTEXT : strstr(ptx, ".target sm_70") ? 0 : INVALID_PTX;
}

int cuModuleGetFunction(char **function, char *module, const char *name)
{
    *function = strstr(module, name);
    return *function ? 0 : NOT_FOUND;
}

static int is_allocated(View *view)
{
    for (int i = 0; i < MOST_BUFFERS; i++)
        if (buffers[i].start == view->start && buffers[i].length == view->length)
            return 1;
    return 0;
}

/* For a kernel of three buffers. It writes the groups, their size and the kernel's first field as the digits of one number. */
int cuLaunchKernel(char *function, int groups, int y, int z, int size, int sy, int sz, int shared, void *stream, void **arguments, void *extra)
{
    if (!current)
        return INVALID_CONTEXT;
    if (extra || y * z * sy * sz != 1 || !is_allocated(arguments[2]) || !is_allocated(arguments[3]) || !is_allocated(arguments[4]))
        return INVALID_VALUE;
    ((View *)arguments[4])->start[0] = groups * 1e6 + size * 1e3 + *(int *)arguments[0];
    return 0;
}
