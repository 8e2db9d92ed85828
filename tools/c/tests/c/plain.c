/* The least program that uses <regex.h>, for any C library and any way of building. It prints "1 3". */
#include <regex.h>

#include "check.h"

int main(void) {
    regex_t regex;
    regmatch_t span;
    CHECK(regcomp(&regex, "b+", REG_EXTENDED) == 0 && regexec(&regex, "abb", 1, &span, 0) == 0);
    printf("%ld %ld\n", (long)span.rm_so, (long)span.rm_eo);
    regfree(&regex);
    return 0;
}
