/* With LIBRARY defined, another library's POSIX functions, whose regex_t is smaller than glibc's.
 * Without it, a program linked to that library.
 */
#include <stddef.h>
#include <stdlib.h>

typedef struct {
    int first;
} regex_t;

int regcomp(regex_t *regex, const char *pattern, int cflags);
int regexec(const regex_t *regex, const char *string, size_t nmatch, void *pmatch, int eflags);
size_t regerror(int code, const regex_t *regex, char *buffer, size_t size);
void regfree(regex_t *regex);

#ifdef LIBRARY
int regcomp(regex_t *regex, const char *pattern, int cflags) {
    regex->first = pattern[0];
    return 0;
}

int regexec(const regex_t *regex, const char *string, size_t nmatch, void *pmatch, int eflags) {
    return string[0] == regex->first ? 0 : 77;
}

size_t regerror(int code, const regex_t *regex, char *buffer, size_t size) {
    return (size_t)code;
}

void regfree(regex_t *regex) {
    regex->first = 0;
}
#else
int main(void) {
    /* On the heap, so that valgrind sees any access past its end. */
    regex_t *regex = malloc(sizeof *regex);
    int is_theirs;
    if (regex == NULL) {
        return EXIT_FAILURE;
    }
    is_theirs = regcomp(regex, "a", 0) == 0 && regexec(regex, "ba", 0, NULL, 0) == 77 &&
                regerror(77, regex, NULL, 0) == 77;
    regfree(regex);
    is_theirs = is_theirs && regex->first == 0;
    free(regex);
    return is_theirs ? EXIT_SUCCESS : EXIT_FAILURE;
}
#endif
