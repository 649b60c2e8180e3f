#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for mman.h. */

#include "common/memory.h"

#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20
};

static bool fits(int64_t count, size_t size)
{
    return count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - CACHE_LINE) / size;
}

static void *checked(void *block, int64_t count, size_t size)
{
    if (!block)
        message_set("out of memory: cannot allocate %" PRId64 " entries of %zu bytes", count, size);
    return block;
}

/*
 * Huge pages make the first touch of a large array several times cheaper, and spare the TLB in every sweep.
 */
static void *with_huge_pages(void *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t skipped = (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE) % HUGE_PAGE;
    if (block && bytes >= skipped + HUGE_PAGE)
        madvise((char *)block + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)bytes;
#endif
    return block;
}

void *memory_zeroed(int64_t count, size_t size)
{
    if (!fits(count, size))
        return checked(NULL, count, size);
    return checked(with_huge_pages(calloc(count > 0 ? (size_t)count : 1, size), (size_t)count * size), count,
                   size);
}

void *memory_aligned(int64_t count, size_t size)
{
    if (!fits(count, size))
        return checked(NULL, count, size);
    const size_t lines = (size_t)count * size / CACHE_LINE + 1;
    return checked(with_huge_pages(aligned_alloc(CACHE_LINE, lines * CACHE_LINE), lines * CACHE_LINE), count,
                   size);
}

void *memory_copy(const void *source, int64_t count, size_t size)
{
    void *block = memory_aligned(count, size);
    if (block && count > 0)
        memcpy(block, source, (size_t)count * size);
    return block;
}

void *memory_reserve(void *block, int64_t *capacity, int64_t count, size_t size)
{
    if (count <= *capacity)
        return block;
    const int64_t grown = *capacity + *capacity / 2 + 8;
    const int64_t wanted = count > grown ? count : grown;
    void *moved = checked(fits(wanted, size) ? realloc(block, (size_t)wanted * size) : NULL, wanted, size);
    if (!moved)
        return block;
    *capacity = wanted;
    return moved;
}

bool memory_is_available(int64_t bytes)
{
    void *trial = mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, (size_t)bytes) == 0;
}
