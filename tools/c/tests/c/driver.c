/* Answers one case for each line of standard input, through whichever <regex.h> it is built with.
 *
 * In:  FLAGS xPATTERN xSUBJECT, the last two in hexadecimal.
 * Out: "error N", "nomatch", or "match" and two offsets for each group.
 */
#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t decode(char *field) {
    size_t len = 0;
    const char *digits;
    for (digits = field + 1; *digits != '\0'; digits += 2) {
        const char pair[3] = {digits[0], digits[1], '\0'};
        field[len++] = (char)strtol(pair, NULL, 16);
    }
    field[len] = '\0';
    return len;
}

static int flag(const char *letters, char letter, int value) {
    return strchr(letters, letter) != NULL ? value : 0;
}

static void search(const regex_t *regex, const char *letters, const char *subject, size_t len) {
    size_t group, groups = regex->re_nsub + 1;
    regmatch_t *spans = calloc(groups, sizeof *spans);
    int eflags = flag(letters, 'b', REG_NOTBOL) | flag(letters, 'e', REG_NOTEOL), code;
    if (spans == NULL) {
        exit(EXIT_FAILURE);
    }
    spans[0].rm_eo = (regoff_t)len;
    code = regexec(regex, subject, groups, spans, eflags | (strlen(subject) < len ? REG_STARTEND : 0));
    if (code == 0) {
        printf("match");
        for (group = 0; group < groups && strchr(letters, 'w') == NULL; group++) {
            printf(" %ld %ld", (long)spans[group].rm_so, (long)spans[group].rm_eo);
        }
        printf("\n");
    } else if (code == REG_NOMATCH) {
        printf("nomatch\n");
    } else {
        printf("error %d\n", code);
    }
    free(spans);
}

int main(void) {
    static char letters[16], pattern[1 << 16], subject[1 << 16];
    while (scanf("%15s %65535s %65535s", letters, pattern, subject) == 3) {
        regex_t regex;
        int code, cflags = flag(letters, 'E', REG_EXTENDED) | flag(letters, 'i', REG_ICASE) |
                           flag(letters, 'n', REG_NEWLINE) | flag(letters, 'w', REG_NOSUB);
#ifdef ORBIT_REGEX_H
        cflags |= flag(letters, 'L', REG_NOSPEC) | flag(letters, 'm', REG_MINIMAL);
#endif
        setlocale(LC_ALL, flag(letters, 'U', 1) ? "C.UTF-8" : "C");
        decode(pattern);
        code = regcomp(&regex, pattern, cflags);
        if (code == 0) {
            size_t len = decode(subject);
            search(&regex, letters, subject, len);
            regfree(&regex);
        } else {
            printf("error %d\n", code);
        }
        fflush(stdout);
    }
    return 0;
}
