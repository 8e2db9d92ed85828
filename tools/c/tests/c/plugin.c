/* The library that process.c loads. With RTLD_DEEPBIND, its calls go straight to glibc. */
#define _GNU_SOURCE
#include <regex.h>
#include <string.h>

void while_loading(void);

__attribute__((constructor)) static void load(void) {
    while_loading();
}

int plugin_compile(regex_t *regex, const char *pattern) {
    return regcomp(regex, pattern, REG_EXTENDED);
}

/* The start of the match, if both interfaces agree on it. */
int plugin_search(regex_t *regex, const char *text) {
    regmatch_t span = {-1, -1};
    int len = (int)strlen(text), start = re_search(regex, text, len, 0, len, NULL);
    regexec(regex, text, 1, &span, 0);
    return span.rm_so == start ? start : -9;
}

void plugin_free(regex_t *regex) {
    regfree(regex);
}
