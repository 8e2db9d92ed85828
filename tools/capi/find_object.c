/* A private _dl_find_object for the unwinder inside liborbit.a. GCC's unwinder calls that function
 * if it was built beside a glibc that has it, and musl has none.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <stdint.h>
#include <string.h>

#ifdef DLFO_EH_SEGMENT_TYPE
struct query {
    uintptr_t address;
    void *unwind_table;
};

static int look_in(struct dl_phdr_info *object, size_t size, void *data) {
    struct query *query = data;
    void *unwind_table = NULL;
    int holds_address = 0;
    (void)size;
    for (int index = 0; index < object->dlpi_phnum; index++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
        uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && query->address - start < segment->p_memsz) {
            holds_address = 1;
        } else if (segment->p_type == DLFO_EH_SEGMENT_TYPE) {
            unwind_table = (void *)start;
        }
    }
    if (holds_address) {
        query->unwind_table = unwind_table;
    }
    return holds_address;
}

int _dl_find_object(void *address, struct dl_find_object *result) {
    struct query query = {(uintptr_t)address, NULL};
    dl_iterate_phdr(look_in, &query);
    memset(result, 0, sizeof *result);
    result->dlfo_eh_frame = query.unwind_table;
    return query.unwind_table != NULL ? 0 : -1;
}
#endif
