/* What the test programs share. Valid as C99 and as C++. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void check(int holds, const char *condition, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s\n", file, line, condition);
        exit(EXIT_FAILURE);
    }
}

static inline void *allocate(size_t size) {
    void *block = malloc(size);
    if (block == NULL) {
        exit(EXIT_FAILURE);
    }
    return block;
}

/* A string of `len` random letters a and b, in which a DFA keeps meeting new states. */
static inline char *random_letters(size_t len) {
    char *text = (char *)allocate(len + 1);
    unsigned state = 1;
    for (size_t at = 0; at < len; at++) {
        state = state * 1103515245u + 12345u;
        text[at] = "ab"[state >> 30 & 1];
    }
    text[len] = '\0';
    return text;
}

struct test {
    const char *name;
    void (*run)(void);
};

/* Runs the test that the argument names, since each needs a process of its own. */
static inline int run_named(const struct test *tests, size_t count, int argc, char **argv) {
    for (size_t index = 0; argc == 2 && index < count; index++) {
        if (strcmp(argv[1], tests[index].name) == 0) {
            tests[index].run();
            return EXIT_SUCCESS;
        }
    }
    fprintf(stderr, "no such test\n");
    return EXIT_FAILURE;
}

#endif
